import { isFailedAllocation, watchingClaims } from '@ballpark/core';
import type { MemoryBudget } from './budget.js';
import type { MemoryUser } from './messages.js';
import { Tally, type Holder } from './tally.js';

/** What one part of a running operator has in memory. Its methods throw once the query has too much. */
export class Account {
  #held: Tally | undefined;
  #claimed: Tally | undefined;

  constructor(
    private readonly budget: MemoryBudget,
    readonly user: () => MemoryUser,
  ) {}

  get tallies(): Tally[] {
    return [this.#held, this.#claimed].filter((tally) => tally !== undefined);
  }

  /** Counts what it holds now, in place of what it held before. */
  hold(count: Holder['countInto']): void {
    if (!this.budget.isCounting(this)) return;
    const before = this.#held;
    count((this.#held = new Tally(this.budget.ledger)));
    // Only now, so that the logs which both have are not counted from their start again.
    before?.release();
    this.budget.check();
  }

  /**
   * Runs one step, whose arrays are counted before they are made and until it ends. They are added up,
   * since little is collected within a step, so it must not be one that makes garbage without bound.
   */
  during<Result>(work: () => Result): Result {
    const { budget } = this;
    const claimed = (this.#claimed = new Tally(budget.ledger));
    const onClaim = (bytes: number, heapBytes: number): void => {
      // A user's function may have ended the run meanwhile.
      if (!budget.isCounting(this)) return;
      claimed.addSize({ bytes, heapBytes });
      budget.check();
    };
    try {
      return watchingClaims(onClaim, work);
    } catch (error) {
      throw isFailedAllocation(error) ? budget.refusedTo(this, error) : error;
    } finally {
      this.#claimed?.release();
      this.#claimed = undefined;
    }
  }

  release(): void {
    for (const tally of this.tallies) tally.release();
    this.#held = this.#claimed = undefined;
  }
}
