import { allocate, RowLoop, type Column, type DataType } from '@ballpark/core';
import { BytesTable, type FrozenBytesTable } from './bytes-table.js';
import { mixWord, slotsFor, withRoom } from './hashing.js';
import { KeyEncoder } from './key-encoder.js';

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
  readonly slots: Int32Array;
  readonly keys: Int32Array;
}

// Room is made for some rows at a time, so that the probe loop never has to grow anything.
const LEAST_ROWS_PER_RESERVATION = 8192;

function wordsOf(loop: RowLoop, words: Int32Array, width: number, row: string): string[] {
  const first = loop.define(`Math.imul(${row}, ${width})`);
  return Array.from({ length: width }, (_, w) => loop.at(words, `(${first} + ${w})`));
}

/** A pass of its own, so that the probes' cache misses can overlap. */
function hashRows(words: Int32Array, width: number, length: number): Int32Array {
  const hashes = allocate(Int32Array, length);
  const loop = new RowLoop();
  const hash = [...wordsOf(loop, words, width, 'i'), '0'].reduce(
    (mixed, word) => loop.call(mixWord, mixed, word),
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
    const isSame = wordsOf(loop, keys, width, 'id').map((word, w) => `${word} === ${own[w]}`);
    loop.line(`if (${isSame.join(' && ')}) break;`);
  });
  loop.line(`slot = (slot + 2) & ${mask}; }`);
  if (onMiss) loop.onlyIf('id < 0', () => onMiss(loop, own));
  loop.line(`${loop.at(hashes)} = id;`).run(hashes.length);
}

/** Numbers distinct keys from 0, in the order in which they first come, across any batches. */
export class KeyTable {
  size = 0;
  readonly #texts = new BytesTable();
  readonly #encoder: KeyEncoder;
  #slots: Int32Array = new Int32Array(2);
  #keys: Int32Array = new Int32Array(0);

  constructor(private readonly types: readonly DataType[]) {
    this.#encoder = new KeyEncoder(types, this.#texts);
  }

  insert(columns: readonly Column[], length: number): Grouping {
    const { width } = this.#encoder;
    const words = this.#encoder.encode(columns, length);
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
    const keys = this.#keys.subarray(0, this.size * this.#encoder.width);
    return { types: this.types, texts: this.#texts.freeze(), slots: this.#slots, keys };
  }
}

/** The number of each row's key, or -1. */
export function findKeys(
  table: FrozenKeyTable,
  columns: readonly Column[],
  length: number,
): Int32Array {
  const encoder = new KeyEncoder(table.types, new BytesTable(table.texts));
  const words = encoder.encode(columns, length);
  const hashes = hashRows(words, encoder.width, length);
  probe(table, { words, hashes, width: encoder.width });
  return hashes;
}
