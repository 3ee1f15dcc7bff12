import { copyBatch, type Batch, type Clustering, type Frame, type Scalar } from '@ballpark/core';
import type { Account } from '../memory/account.js';
import { NOTHING, plus } from '../memory/size.js';
import { sizeOf } from '../memory/tally.js';
import type { Keeper } from '../runtime/link.js';
import { holdersOf, identityOfKey, openKeysOf, type Split } from './boundaries.js';

/** What a step sets aside of the keys at a partition's boundary. */
export interface OpenAside {
  readonly innerRows: number;
  readonly open: readonly { readonly key: string; readonly rows: number; readonly batch: Batch }[];
}

export function openAside({ inner, open }: Split, reduce: (rows: Frame) => Frame): OpenAside {
  const held = ({ key, rows }: { key: Scalar; rows: Frame }): OpenAside['open'][number] => ({
    key: identityOfKey(key),
    rows: rows.length,
    batch: copyBatch(reduce(rows).toBatch()),
  });
  return { innerRows: inner.length, open: open.map(held) };
}

/** Holds the groups at partitions' boundaries until no unread partition can add to them. */
export class OpenGroups implements Keeper<OpenAside> {
  readonly #held = new Map<string, OpenAside['open'][number][]>();
  readonly #read = new Set<number>();
  #rowsSeen = 0;
  #rowsHeld = 0;
  #size = NOTHING;

  constructor(
    private readonly clustering: Clustering,
    private readonly complete: (batches: Batch[]) => Frame,
    private readonly account: Account,
  ) {}

  receive({ innerRows, open }: OpenAside): void {
    this.#rowsSeen += innerRows;
    for (const part of open) {
      if (!this.#held.get(part.key)?.push(part)) this.#held.set(part.key, [part]);
      this.#rowsSeen += part.rows;
      this.#rowsHeld += part.rows;
    }
    this.#count(open, 1);
  }

  afterPartition(partition: number): Frame | undefined {
    this.#read.add(partition);
    const isFinished = (key: string): boolean =>
      [...(holdersOf(this.clustering).get(key) ?? [])].every((holder) => this.#read.has(holder));
    return this.#release(
      openKeysOf(this.clustering, partition).map(identityOfKey).filter(isFinished),
    );
  }

  finish(): Frame | undefined {
    return this.#release([...this.#held.keys()]);
  }

  shareReleased(): number {
    return this.#rowsSeen > this.#rowsHeld ? 1 - this.#rowsHeld / this.#rowsSeen : 1;
  }

  #release(keys: readonly string[]): Frame | undefined {
    const parts = keys.flatMap((key) => this.#held.get(key) ?? []);
    for (const key of keys) this.#held.delete(key);
    for (const { rows } of parts) this.#rowsHeld -= rows;
    if (parts.length === 0) return undefined;
    const rows = this.account.during(() => this.complete(parts.map(({ batch }) => batch)));
    this.#count(parts, -1);
    return rows;
  }

  #count(parts: OpenAside['open'], sign: 1 | -1): void {
    for (const part of parts) this.#size = plus(this.#size, sizeOf(part), sign);
    this.account.hold((tally) => tally.addSize(this.#size));
  }
}
