import {
  bytesColumn,
  ByteWriter,
  columnOf,
  concat,
  flatten,
  newArray,
  numberColumn,
  type ArrayType,
  take,
  type BytesColumn,
  type Column,
  type DataType,
  type FlatColumn,
  type NumberArray,
} from '@ballpark/core';
import type { Tally } from '../memory/tally.js';

/** `values` with `added` from `at` on. It is a new array if that one is too short or too narrow. */
function appended<Values extends NumberArray>(values: Values, at: number, added: Values): Values {
  const isWider = added.BYTES_PER_ELEMENT > values.BYTES_PER_ELEMENT;
  let target = values;
  if (isWider || at + added.length > values.length) {
    const Type = (isWider ? added : values).constructor as ArrayType<Values>;
    target = newArray(Type, Math.max(at + added.length, 2 * at));
    target.set(values.subarray(0, at));
  }
  target.set(added, at);
  return target;
}

/** A column that only gains rows. Reading it copies nothing, since what was read is never overwritten. */
export class GrowingColumn {
  #length = 0;
  #valid: Uint8Array | undefined;
  #numbers: NumberArray;
  readonly #bytes = new ByteWriter();
  #offsets: Int32Array = new Int32Array(1);
  /** All of the rows instead, from the first `bigint` on. */
  #parts: Column[] | undefined;
  readonly #isText: boolean;

  constructor(type: DataType) {
    const empty = columnOf(type, []);
    this.#isText = empty.kind === 'bytes';
    const isNarrow = empty.kind !== 'number' || type.kind === 'boolean';
    this.#numbers = isNarrow ? new Uint8Array(0) : empty.values;
  }

  append(column: Column, rows: Int32Array): void {
    if (rows.length === 0) return;
    const added = flatten(take(column, rows));
    if (added.kind === 'bytes') this.#appendText(added);
    else if (added.kind === 'number' && !this.#parts)
      this.#numbers = appended(this.#numbers, this.#length, added.values);
    else (this.#parts ??= [this.read()]).push(added);
    this.#appendValidity(added);
    this.#length += added.length;
  }

  read(): Column {
    if (this.#parts) return (this.#parts = [concat(this.#parts)])[0];
    const [length, offsets] = [this.#length, this.#offsets];
    const valid = this.#valid?.subarray(0, length);
    if (!this.#isText) return numberColumn(this.#numbers.subarray(0, length), valid);
    const data = this.#bytes.data.subarray(0, this.#bytes.length);
    return bytesColumn(data, offsets.subarray(0, length), offsets.subarray(1, length + 1), valid);
  }

  countInto(tally: Tally): void {
    tally.add(this.#valid, this.#numbers, this.#bytes.data, this.#offsets);
    if (this.#parts) tally.addLog(this.#parts);
  }

  #appendText({ data, starts, ends, length }: BytesColumn): void {
    const offsets = new Int32Array(length);
    for (let i = 0; i < length;) {
      // Values that already lie end to end move in one copy.
      const [from, shift] = [starts[i], this.#bytes.length - starts[i]];
      do offsets[i] = ends[i] + shift;
      while (++i < length && starts[i] === ends[i - 1]);
      this.#bytes.write(data, from, ends[i - 1]);
    }
    this.#offsets = appended(this.#offsets, this.#length + 1, offsets);
  }

  #appendValidity({ valid, length }: FlatColumn): void {
    if (!valid && !this.#valid) return;
    const before = this.#valid ?? new Uint8Array(this.#length).fill(1);
    this.#valid = appended(before, this.#length, valid ?? new Uint8Array(length).fill(1));
  }
}
