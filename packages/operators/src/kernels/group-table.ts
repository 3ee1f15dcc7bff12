import {
  dictionaryColumn,
  INT32,
  isBytes,
  numberColumn,
  slice,
  type Column,
  type DataType,
  type NumberColumn,
} from '@ballpark/core';
import type { Tally } from '../memory/tally.js';
import { BytesTable } from './bytes-table.js';
import { mayTextFollow, textFollows } from './following-text.js';
import { GroupIndex } from './group-index.js';
import { GrowingColumn } from './growing-column.js';
import type { Grouping } from './key-table.js';

interface Key {
  readonly kept: GrowingColumn;
  /** Present for text that is indexed. Its numbers there are kept in its place. */
  readonly texts: BytesTable | undefined;
  /** It is text that the index leaves out. */
  readonly isFollowing: boolean;
}

/** Numbers groups from 0, in the order in which they first come, and keeps their keys. */
export class GroupTable {
  #keys!: readonly Key[];
  #index!: GroupIndex;
  #isStarted = false;

  constructor(private readonly types: readonly DataType[]) {
    this.#reset(false);
  }

  get size(): number {
    return this.#index.size;
  }

  insert(columns: readonly Column[], length: number): Grouping {
    if (length === 0) return { groups: new Int32Array(0), firstRows: new Int32Array(0) };
    if (!this.#isStarted) {
      const views = columns.map((column) => ({ column }));
      if (mayTextFollow(views, this.types)) this.#reset(true);
      this.#isStarted = true;
    }
    const known = this.size;
    const coded = this.#keys.map(({ texts }, i) =>
      texts ? numberColumn(texts.idsOf(columns[i])) : columns[i],
    );
    const grouping = this.#index.insert(this.#indexed(coded), length);
    this.#keys.forEach(({ kept }, i) => kept.append(coded[i], grouping.firstRows));
    const agrees = ({ kept, isFollowing }: Key, i: number): boolean =>
      !isFollowing || textFollows(columns[i], grouping, kept.read());
    if (this.#keys.every(agrees)) return grouping;

    const earlier = this.keys().map((column) => slice(column, 0, known));
    this.#reset(false);
    this.insert(earlier, known);
    return this.insert(columns, length);
  }

  /** A column for each key, with a row for each group. */
  keys(): readonly Column[] {
    return this.#keys.map(({ kept, texts }) => {
      if (!texts) return kept.read();
      return dictionaryColumn((kept.read() as NumberColumn).values as Int32Array, texts.entries());
    });
  }

  countInto(tally: Tally): void {
    tally.add(this.#index, this.#keys);
  }

  #reset(doesTextFollow: boolean): void {
    const isCoded = (type: DataType): boolean => isBytes(type) && !doesTextFollow;
    const keptTypes = this.types.map((type) => (isCoded(type) ? INT32 : type));
    this.#keys = this.types.map((type, i) => ({
      kept: new GrowingColumn(keptTypes[i]),
      texts: isCoded(type) ? new BytesTable() : undefined,
      isFollowing: isBytes(keptTypes[i]),
    }));
    this.#index = new GroupIndex(this.#indexed(keptTypes), () =>
      this.#indexed(this.#keys).map(({ kept }) => kept.read()),
    );
  }

  #indexed<Item>(items: readonly Item[]): Item[] {
    return items.filter((_, i) => !this.#keys[i].isFollowing);
  }
}
