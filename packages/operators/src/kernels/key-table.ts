import { allocate, RowLoop, type Column, type DataType } from '@ballpark/core';
import type { Tally } from '../memory/tally.js';
import { BytesTable, type FrozenBytesTable } from './bytes-table.js';
import { mixWord, slotsFor, withRoom } from './hashing.js';
import { lanesOf, type Lane } from './key-encoder.js';
import { pack, packingFor, unpack, wordsOf, type Packing } from './key-packing.js';

export interface Grouping {
  /** The group of each row. */
  readonly groups: Int32Array;
  /** The first row of each group that is new, in the order of their numbers. */
  readonly firstRows: Int32Array;
}

/** The contents of a table, as plain data. */
export interface FrozenKeyTable {
  readonly types: readonly DataType[];
  readonly texts: FrozenBytesTable;
  readonly packing: Packing | undefined;
  readonly slots: Int32Array;
  readonly keys: Int32Array;
}

// Room is made for some rows at a time, so that the probe loop never has to grow anything.
const LEAST_ROWS_PER_RESERVATION = 8192;

/** A pass of its own, so that the probes' cache misses can overlap. */
function hashRows(words: Int32Array, width: number, length: number): Int32Array {
  const hashes = allocate(Int32Array, length);
  const loop = new RowLoop();
  const hash = [...wordsOf(loop, words, width, 'i'), '0'].reduce(
    (mixed, word) => loop.define(loop.call(mixWord, mixed, word)),
    '0',
  );
  loop.line(`${loop.at(hashes)} = ${hash};`).run(length);
  return hashes;
}

/**
 * Replaces each row's hash by the number of its key. `onMiss` writes the code for a key that is not
 * there, and may set `id`, which is otherwise -1.
 */
function probe(
  { slots, keys }: Pick<FrozenKeyTable, 'slots' | 'keys'>,
  rows: { readonly words: Int32Array; readonly hashes: Int32Array; readonly width: number },
  onMiss?: (loop: RowLoop, own: readonly string[]) => void,
): void {
  const { words, hashes, width } = rows;
  const loop = new RowLoop();
  const mask = loop.bindInt(slots.length - 2);
  const own = wordsOf(loop, words, width, 'i');
  loop.line(`const hash = ${loop.at(hashes)};`);
  loop.line(`let id, slot = hash & ${mask};`);
  loop.line(`while ((id = ${loop.at(slots, '(slot + 1)')} - 1) >= 0) {`);
  loop.onlyIf(`${loop.at(slots, 'slot')} === hash`, () => {
    // The hash of a single word is one to one, which saves looking at the key, and a cache miss.
    const stored = width === 1 ? [] : wordsOf(loop, keys, width, 'id');
    loop.line(
      `if (${stored.map((word, w) => `${word} === ${own[w]}`).join(' && ') || 'true'}) break;`,
    );
  });
  loop.line(`slot = (slot + 2) & ${mask}; }`);
  if (onMiss) loop.onlyIf('id < 0', () => onMiss(loop, own));
  loop.line(`${loop.at(hashes)} = id;`).run(hashes.length);
}

/** Numbers distinct keys from 0, in the order in which they first come, across any batches. */
export class KeyTable {
  size = 0;
  readonly #texts = new BytesTable();
  #packing: Packing | undefined;
  #slots: Int32Array = new Int32Array(2);
  #keys: Int32Array = new Int32Array(0);

  constructor(private readonly types: readonly DataType[]) {}

  insert(columns: readonly Column[], length: number): Grouping {
    if (length === 0) return { groups: new Int32Array(0), firstRows: new Int32Array(0) };
    const lanes = columns.flatMap((column, i) => lanesOf(column, this.types[i], this.#texts));
    const packed = this.#packing && pack(lanes, this.#packing, length);
    if (packed && !packed.misfits) return this.#insertWords(packed.words, length);
    return this.#insertWords(pack(lanes, this.#repackFor(lanes), length).words, length);
  }

  countInto(tally: Tally): void {
    tally.add(this.#texts, this.#slots, this.#keys);
  }

  /** Widens the packing. The keys go in again in their order, so they keep their numbers. */
  #repackFor(lanes: readonly Lane[]): Packing {
    const [earlier, keys, size] = [this.#packing, this.#keys, this.size];
    const packing = (this.#packing = packingFor(lanes, earlier));
    [this.#slots, this.#keys, this.size] = [
      slotsFor(new Int32Array(2), size),
      new Int32Array(0),
      0,
    ];
    if (earlier) this.#insertWords(pack(unpack(keys, earlier, size), packing, size).words, size);
    return packing;
  }

  #insertWords(words: Int32Array, length: number): Grouping {
    const { width } = this.#packing as Packing;
    const groups = hashRows(words, width, length);
    const firstRows = allocate(Int32Array, length);
    const known = this.size;
    for (let start = 0, end; start < length; start = end) {
      end = Math.min(length, start + Math.max(LEAST_ROWS_PER_RESERVATION, this.size >> 2));
      const slots = (this.#slots = slotsFor(this.#slots, this.size + end - start));
      const keys = (this.#keys = withRoom(this.#keys, (this.size + end - start) * width));
      const size = Int32Array.of(this.size);
      const rows = {
        words: words.subarray(start * width),
        hashes: groups.subarray(start, end),
        width,
      };
      probe({ slots, keys }, rows, (loop, own) => {
        loop.line(`id = ${loop.carry(size)}++;`);
        loop.line(`${loop.at(slots, 'slot')} = hash; ${loop.at(slots, '(slot + 1)')} = id + 1;`);
        loop.line(
          `${loop.at(firstRows, `(id - ${loop.bindInt(known)})`)} = ${loop.bindInt(start)} + i;`,
        );
        wordsOf(loop, keys, width, 'id').forEach((word, w) => loop.line(`${word} = ${own[w]};`));
      });
      [this.size] = size;
    }
    return { groups, firstRows: firstRows.subarray(0, this.size - known) };
  }

  /** The table as it is now. It must not be added to while the result is in use. */
  freeze(): FrozenKeyTable {
    const packing = this.#packing;
    const keys = this.#keys.subarray(
      0,
      packing && packing.width > 1 ? this.size * packing.width : 0,
    );
    return { types: this.types, texts: this.#texts.freeze(), packing, slots: this.#slots, keys };
  }
}

/** The number of each row's key, or -1. */
export function findKeys(
  table: FrozenKeyTable,
  columns: readonly Column[],
  length: number,
): Int32Array {
  const { packing, types } = table;
  if (!packing) return allocate(Int32Array, length).fill(-1);
  const texts = new BytesTable(table.texts);
  const { words, misfits } = pack(
    columns.flatMap((column, i) => lanesOf(column, types[i], texts)),
    packing,
    length,
  );
  const ids = hashRows(words, packing.width, length);
  probe(table, { words, hashes: ids, width: packing.width });
  if (misfits) {
    const loop = new RowLoop();
    loop.line(`${loop.at(ids)} |= -((${loop.at(misfits)} !== 0) | 0);`).run(length);
  }
  return ids;
}
