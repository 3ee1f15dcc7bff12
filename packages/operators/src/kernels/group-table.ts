import {
  columnOf,
  compareBytes,
  concat,
  flatten,
  isBytes,
  take,
  type BytesColumn,
  type Column,
  type DataType,
} from '@ballpark/core';
import { KeyTable, type Grouping } from './key-table.js';

/** The keys of the groups from `first` on, as far as the next part's. */
interface Part {
  readonly first: number;
  readonly keys: readonly Column[];
}

function isSameText(left: BytesColumn, i: number, right: BytesColumn, j: number): boolean {
  const isNull = left.valid?.[i] === 0;
  if (isNull || right.valid?.[j] === 0) return isNull && right.valid?.[j] === 0;
  const [start, end] = [left.starts[i], left.ends[i]];
  // Rows that a join took from one row of its table point at the very same bytes.
  if (left.data === right.data && start === right.starts[j] && end === right.ends[j]) return true;
  return compareBytes(left.data, start, end, right.data, right.starts[j], right.ends[j]) === 0;
}

function isFreeText(column: Column): boolean {
  return (
    column.kind === 'bytes' ||
    (column.kind === 'dictionary' && column.entries.length > column.length)
  );
}

/**
 * Numbers groups from 0, and keeps their keys. Text often follows from another key, as a name does
 * from an id. So it is only compared with its group's, and is not hashed until that once fails.
 */
export class GroupTable {
  #table: KeyTable | undefined;
  /** The positions of the keys that the table leaves out. */
  #compared: readonly number[] = [];
  #parts: Part[] = [];

  constructor(private readonly types: readonly DataType[]) {}

  get size(): number {
    return this.#table?.size ?? 0;
  }

  insert(keys: readonly Column[], length: number): Grouping {
    if (length === 0) return { groups: new Int32Array(0), firstRows: new Int32Array(0) };
    const first = this.size;
    const grouping = (this.#table ?? this.#startWith(keys)).insert(this.#hashed(keys), length);
    const added =
      grouping.firstRows.length > 0
        ? [{ first, keys: keys.map((key) => take(key, grouping.firstRows)) }]
        : [];
    this.#parts.push(...added);
    if (this.#compared.every((key) => this.#agrees(key, keys[key], grouping.groups)))
      return grouping;

    this.#parts.length -= added.length;
    this.#compared = [];
    this.#table = new KeyTable(this.types);
    this.#table.insert(this.keys(), first);
    return this.insert(keys, length);
  }

  /** A column for each key, with a row for each group. */
  keys(): readonly Column[] {
    const parts = this.#parts;
    if (parts.length === 0) return this.types.map((type) => columnOf(type, []));
    this.#parts = [
      { first: 0, keys: this.types.map((_, i) => concat(parts.map(({ keys }) => keys[i]))) },
    ];
    return this.#parts[0].keys;
  }

  #startWith(keys: readonly Column[]): KeyTable {
    const texts = this.types.flatMap((type, i) => (isBytes(type) ? [i] : []));
    const mayFollow = texts.length < keys.length && texts.some((i) => isFreeText(keys[i]));
    this.#compared = mayFollow ? texts : [];
    return (this.#table = new KeyTable(this.#hashed(this.types)));
  }

  #hashed<Item>(items: readonly Item[]): Item[] {
    return items.filter((_, i) => !this.#compared.includes(i));
  }

  #partOf(group: number): number {
    let [low, high] = [0, this.#parts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#parts[middle].first <= group) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  #agrees(key: number, column: Column, groups: Int32Array): boolean {
    const texts = flatten(column) as BytesColumn;
    for (let row = 0; row < groups.length; row++) {
      const { first, keys } = this.#parts[this.#partOf(groups[row])];
      const kept = keys[key];
      const at = groups[row] - first;
      const isCoded = kept.kind === 'dictionary';
      if (
        !isSameText(
          texts,
          row,
          (isCoded ? kept.entries : kept) as BytesColumn,
          isCoded ? kept.codes[at] : at,
        )
      )
        return false;
    }
    return true;
  }
}
