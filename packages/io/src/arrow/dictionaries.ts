import type { FindEntries, StoredBatch } from './batch.js';
import type { Layout } from './layout.js';
import type { StoredArray } from './location.js';
import type { Cursor } from './schema.js';

const START: Readonly<Cursor> = { node: 0, buffer: 0, views: 0 };
const found = new WeakMap<readonly StoredBatch[], Map<Layout, StoredArray[]>>();

/** The dictionaries of a stream, up to the point where one of them is replaced. */
export class Dictionaries {
  constructor(private readonly parts = new Map<number, StoredBatch[]>()) {}

  /** A delta only adds entries, so earlier batches can share the longer dictionary with later ones. */
  with(id: number, part: StoredBatch, isDelta: boolean): Dictionaries {
    const earlier = this.parts.get(id);
    if (earlier && !isDelta) return new Dictionaries(new Map(this.parts).set(id, [part]));
    if (earlier) earlier.push(part);
    else this.parts.set(id, [part]);
    return this;
  }

  /** The same list for all batches that share a dictionary, so that a task holds it only once. */
  readonly find: FindEntries = ({ id, entries }) => {
    const parts = this.parts.get(id) ?? [];
    const byLayout = found.get(parts) ?? new Map<Layout, StoredArray[]>();
    const arrays = byLayout.get(entries) ?? parts.map((part) => part.arrayOf(entries, START));
    found.set(parts, byLayout.set(entries, arrays));
    return arrays;
  };
}
