import {
  allocate,
  flatten,
  gathered,
  isBytes,
  RowLoop,
  type ColumnView,
  type DataType,
} from '@ballpark/core';
import { boundsOf } from './bounds.js';
import { KeyTable, type Grouping } from './key-table.js';

/** A key column whose values map one to one onto the numbers below `size`. */
export interface DenseKey {
  readonly size: number;
  code(loop: RowLoop): string;
}

// A table must be cleared before use, so its size has to stay in proportion to the rows.
const SLOTS_PER_ROW = 8;
const BITS_PER_ROW = 128;
const LEAST_SLOTS = 4096;
// A larger table falls out of the cache, where a bitmap still fits.
const MOST_SLOTS = 2 ** 18;
const MOST_BITS = 2 ** 30;

function denseKey(view: ColumnView, type: DataType): DenseKey | undefined {
  const { column, rows } = view;
  if (column.kind === 'dictionary' && column.entries.length <= (rows ?? column).length) {
    const { entries, codes } = column;
    const { groups, firstRows } = new KeyTable([type]).insert([entries], entries.length);
    const entry = (loop: RowLoop): string => loop.at(codes, loop.rowIn(rows));
    const hasRepeats = firstRows.length < entries.length;
    return {
      size: firstRows.length,
      code: hasRepeats ? (loop) => loop.at(groups, entry(loop)) : entry,
    };
  }
  const flat = type.kind === 'float' || isBytes(type) ? undefined : flatten(gathered(view));
  if (flat?.kind !== 'number') return undefined;
  const { values, valid } = flat;
  const [least, greatest] = boundsOf(values);
  const offset = (loop: RowLoop): string => `((${loop.at(values)} - ${loop.bind(least)}) | 0)`;
  return {
    size: greatest - least + (valid ? 2 : 1),
    code: valid ? (loop) => `((${offset(loop)} + 1) * ${loop.at(valid)})` : offset,
  };
}

/** Code for a row's place among all combinations of the keys. */
function slotOf(loop: RowLoop, [first, ...rest]: readonly DenseKey[]): string {
  // Each step is named, since one nested expression over many keys would overflow the parser's stack.
  return rest.reduce(
    (outer, key) =>
      loop.define(`(Math.imul(${outer}, ${loop.bindInt(key.size)}) + ${key.code(loop)}) | 0`),
    loop.define(first.code(loop)),
  );
}

/**
 * Groups rows through a table that holds, for each slot, its group plus one. `known` groups are in it
 * already. It gives nothing if the code of a key gives up.
 */
export function groupDirectly(
  keys: readonly DenseKey[],
  slots: Int32Array,
  known: number,
  length: number,
): Grouping | undefined {
  const groups = allocate(Int32Array, length);
  const firstRows = allocate(Int32Array, Math.min(length, slots.length - known));
  const count = new Int32Array(1);
  const loop = new RowLoop();
  const added = loop.carry(count);
  const cell = loop.at(slots, slotOf(loop, keys));
  const held = loop.define(cell);
  loop.onlyIf(`${held} === 0`, () => {
    loop.line(`${loop.at(firstRows, added)} = i;`);
    loop.line(`${held} = ${cell} = ${loop.bindInt(known)} + ++${added};`);
  });
  loop.line(`${loop.at(groups)} = ${held} - 1;`);
  return loop.run(length) ? { groups, firstRows: firstRows.subarray(0, count[0]) } : undefined;
}

function onesIn(loop: RowLoop, word: string): string {
  const bits = loop.define(word);
  const pairs = loop.define(`(${bits} - ((${bits} >>> 1) & 0x55555555)) | 0`);
  const fours = loop.define(`(${pairs} & 0x33333333) + ((${pairs} >>> 2) & 0x33333333)`);
  return `(Math.imul((${fours} + (${fours} >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24)`;
}

/**
 * Numbers each group by the rank of its slot in a bitmap. The groups then come in the order of their
 * keys, so a merge walks through its own table and does not jump about in it.
 */
function groupByRank(keys: readonly DenseKey[], slotCount: number, length: number): Grouping {
  const wordCount = Math.ceil(slotCount / 32);
  // Each word of the bitmap lies beside the number of ones before it.
  const words = allocate(Int32Array, 2 * wordCount).fill(0);
  const groups = allocate(Int32Array, length);

  const marking = new RowLoop();
  const slot = slotOf(marking, keys);
  marking.line(`${marking.at(words, `(${slot} >> 5 << 1)`)} |= 1 << ${slot};`);
  marking.line(`${marking.at(groups)} = ${slot};`).run(length);

  const [counting, count] = [new RowLoop(), new Int32Array(1)];
  const [total, ones] = [counting.carry(count), onesIn(counting, counting.at(words, '(i << 1)'))];
  counting.line(`${counting.at(words, '(i << 1 | 1)')} = ${total};`);
  counting.line(`${total} = (${total} + ${ones}) | 0;`).run(wordCount);

  const firstRows = allocate(Int32Array, count[0]);
  const loop = new RowLoop();
  // Backwards, so that a group's first row is the last to be written.
  const row = loop.define(`(${loop.bindInt(length - 1)} - i) | 0`);
  const own = loop.define(loop.at(groups, row));
  const at = loop.define(`${own} >> 5 << 1`);
  const below = onesIn(loop, `${loop.at(words, at)} & ~(-1 << ${own})`);
  const rank = loop.define(`(${loop.at(words, `(${at} | 1)`)} + ${below}) | 0`);
  loop.line(`${loop.at(groups, row)} = ${rank}; ${loop.at(firstRows, rank)} = ${row};`).run(length);
  return { groups, firstRows };
}

/** Groups one or more rows without hashing, if their keys have few enough combinations. */
export function groupDense(
  views: readonly ColumnView[],
  types: readonly DataType[],
  length: number,
): Grouping | undefined {
  const mostBits = Math.max(LEAST_SLOTS, Math.min(MOST_BITS, BITS_PER_ROW * length));
  const keys: DenseKey[] = [];
  let slotCount = 1;
  for (const [i, view] of views.entries()) {
    const key = denseKey(view, types[i]);
    // A null row may hold NaN, which then spreads to the count.
    if (!key || !((slotCount *= key.size) <= mostBits)) return undefined;
    keys.push(key);
  }
  return slotCount > Math.max(LEAST_SLOTS, Math.min(MOST_SLOTS, SLOTS_PER_ROW * length))
    ? groupByRank(keys, slotCount, length)
    : groupDirectly(keys, allocate(Int32Array, slotCount).fill(0), 0, length);
}
