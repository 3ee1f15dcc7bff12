import type { Subscription } from 'rxjs';
import type { BallparkError } from '@ballpark/core';
import { Account } from './account.js';
import { heapCapacity, machineBytes } from './machine.js';
import { overHeap, overLimit, refused, type MemoryUser, type Share } from './messages.js';
import type { Size } from './size.js';
import { Ledger, type Tally } from './tally.js';

// The rest is for garbage that waits to be collected, for the workers, and for the program itself.
const SHARE_OF_MACHINE = 1 / 3;
const SHARE_OF_HEAP = 1 / 3;
// A query with less is not the one that fills the heap, and carries on.
const LEAST_HEAP_BYTES_REFUSED = 8e6;

let defaultLimit: number | undefined;
let heapLimit: number | undefined;
/** All queries of this thread share one heap. */
let heapBytesOfAll = 0;

/** The memory of one subscription to a query, through all of its runs. */
export class MemoryBudget {
  readonly ledger = new Ledger();
  readonly #accounts = new Set<Account>();
  #heapBytesReported = 0;

  constructor(
    readonly limit: number = (defaultLimit ??= Math.floor(SHARE_OF_MACHINE * machineBytes())),
  ) {}

  /** An account that is released when `lifetime` ends, and counts nothing after that. */
  open(user: () => MemoryUser, lifetime: Subscription): Account {
    const account = new Account(this, user);
    if (this.limit === Infinity) return account;
    this.#accounts.add(account);
    lifetime.add(() => {
      this.#accounts.delete(account);
      account.release();
      this.#reportHeap();
    });
    return account;
  }

  isCounting(account: Account): boolean {
    return this.#accounts.has(account);
  }

  check(): void {
    const { bytes, heapBytes } = this.ledger;
    this.#reportHeap();
    if (bytes > this.limit) throw overLimit(this.#largestShare('bytes'), bytes, this.limit);
    if (heapBytes < LEAST_HEAP_BYTES_REFUSED) return;
    heapLimit ??= SHARE_OF_HEAP * heapCapacity();
    if (heapBytesOfAll > heapLimit) throw overHeap(this.#largestShare('heapBytes'), heapLimit);
  }

  /** The error for an allocation that failed below the limit. */
  refusedTo(account: Account, cause: unknown): BallparkError {
    return refused(account.user(), this.limit < Infinity ? this.ledger.bytes : undefined, cause);
  }

  #reportHeap(): void {
    heapBytesOfAll += this.ledger.heapBytes - this.#heapBytesReported;
    this.#heapBytesReported = this.ledger.heapBytes;
  }

  /** The operator to change is the one that has most, which need not be the one that asked last. */
  #largestShare(measure: keyof Size): Share {
    const seen = new Set<Tally>();
    const shares = new Map<string, Share>();
    for (const account of this.#accounts) {
      const user = account.user();
      const before = shares.get(user.name)?.bytes ?? 0;
      const bytes = account.tallies.reduce((sum, tally) => sum + tally.size(seen)[measure], before);
      shares.set(user.name, { user, bytes });
    }
    return [...shares.values()].reduce((a, b) => (b.bytes > a.bytes ? b : a));
  }
}
