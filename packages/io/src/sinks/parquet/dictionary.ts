import {
  compareBytes,
  dictionaryColumn,
  takeFlat,
  type BytesColumn,
  type Column,
  type DictionaryColumn,
  type NumberColumn,
} from '@ballpark/core';

// With fewer uses of each entry, a dictionary saves little over Snappy.
const LEAST_USES = 5;
const GOLDEN_RATIO = 0x9e3779b1;
const { imul } = Math;

interface Keys {
  hash(row: number): number;
  areEqual(row: number, other: number): boolean;
}

/** By their bits, so that -0 and NaN stay what they are. */
function numberKeys({ values }: NumberColumn): Keys {
  const words = new Int32Array(new Float64Array(values).buffer);
  return {
    hash: (row) => imul(words[2 * row], GOLDEN_RATIO) ^ words[2 * row + 1],
    areEqual: (row, other) =>
      words[2 * row] === words[2 * other] && words[2 * row + 1] === words[2 * other + 1],
  };
}

function bytesKeys({ data, starts, ends }: BytesColumn): Keys {
  return {
    hash: (row) => {
      let hash = 0;
      for (let at = starts[row]; at < ends[row]; at++)
        hash = imul(hash + data[at] + 1, GOLDEN_RATIO) ^ (hash >>> 15);
      return hash;
    },
    areEqual: (row, other) =>
      compareBytes(data, starts[row], ends[row], data, starts[other], ends[other]) === 0,
  };
}

/** A column without nulls as codes of its distinct values, if they repeat enough. */
export function asDictionary(column: Column): DictionaryColumn | undefined {
  const flat = column.kind === 'dictionary' ? column.entries : column;
  const most = Math.floor(column.length / LEAST_USES);
  if (most === 0 || (flat.kind !== 'number' && flat.kind !== 'bytes')) return undefined;
  const { hash, areEqual } = flat.kind === 'number' ? numberKeys(flat) : bytesKeys(flat);
  const shift = Math.clz32(most) - 1;
  const slots = new Int32Array(2 ** (32 - shift)).fill(-1);
  const firstRows = new Int32Array(most + 1);
  let count = 0;
  const codeOf = (row: number): number => {
    const mixed = hash(row);
    let slot = imul(mixed ^ (mixed >>> 16), GOLDEN_RATIO) >>> shift;
    for (; slots[slot] >= 0; slot = (slot + 1) & (slots.length - 1))
      if (areEqual(row, firstRows[slots[slot]])) return slots[slot];
    firstRows[count] = row;
    return (slots[slot] = count++);
  };

  const codes = new Int32Array(column.length);
  if (column.kind === 'dictionary') {
    const known = new Int32Array(flat.length).fill(-1);
    for (let i = 0; i < codes.length && count <= most; i++) {
      const entry = column.codes[i];
      codes[i] = known[entry] >= 0 ? known[entry] : (known[entry] = codeOf(entry));
    }
  } else for (let i = 0; i < codes.length && count <= most; i++) codes[i] = codeOf(i);
  return count > most
    ? undefined
    : dictionaryColumn(codes, takeFlat(flat, firstRows.subarray(0, count)));
}
