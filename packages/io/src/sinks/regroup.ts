import {
  concatBatches,
  mapColumns,
  roundEstimates,
  sliceBatch,
  type Batch,
  type Column,
  type NamedType,
  type Scalar,
} from '@ballpark/core';
import type { Encoder } from './encoder.js';

// A group of long texts ends early, so that memory does not depend on the size of a row.
const MOST_GROUP_BYTES = 64 << 20;
const BYTES_PER_VALUE = 8;

function sizeOfScalar(value: Scalar): number {
  if (value === null || typeof value !== 'object') return BYTES_PER_VALUE;
  if (ArrayBuffer.isView(value)) return BYTES_PER_VALUE + value.length;
  return value.reduce<number>((sum, item) => sum + sizeOfScalar(item), BYTES_PER_VALUE);
}

/** Adds what each row's value takes beyond a fixed width. */
function addSizes(column: Column, sizes: Float64Array): void {
  const flat = column.kind === 'dictionary' ? column.entries : column;
  const codes = column.kind === 'dictionary' ? column.codes : undefined;
  if (flat.kind === 'bytes') {
    const { starts, ends } = flat;
    for (let i = 0; i < sizes.length; i++) {
      const at = codes ? codes[i] : i;
      sizes[i] += ends[at] - starts[at];
    }
  } else if (flat.kind === 'nested') {
    for (let i = 0; i < sizes.length; i++)
      sizes[i] += sizeOfScalar(flat.values[codes ? codes[i] : i] ?? null);
  }
}

/** The same encoder, given groups of `groupRows` rows whatever the size of the batches. */
export function regrouped(
  fields: readonly NamedType[],
  groupRows: number,
  encoder: Encoder,
): Encoder {
  let parts: Batch[] = [];
  let [rows, bytes] = [0, 0];
  const flush = (): Iterable<Uint8Array> => {
    const group = concatBatches(fields, parts);
    [parts, rows, bytes] = [[], 0, 0];
    return encoder.add(group);
  };
  const isFull = (): boolean => rows === groupRows || bytes >= MOST_GROUP_BYTES;
  return {
    *add(given) {
      const batch = mapColumns(given, given.length, roundEstimates);
      const sizes = new Float64Array(batch.length).fill(BYTES_PER_VALUE * fields.length);
      for (const column of batch.columns.values()) addSizes(column, sizes);
      for (let end = 0; end < batch.length;) {
        const start = end;
        for (; end < batch.length && !isFull(); rows++) bytes += sizes[end++];
        parts.push(sliceBatch(batch, start, end));
        if (isFull()) yield* flush();
      }
    },
    *end() {
      if (rows > 0) yield* flush();
      yield* encoder.end();
    },
  };
}
