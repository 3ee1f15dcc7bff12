import type { Claim } from './location.js';

/**
 * Where the rows of a file's ranges were taken to start. The first range's start is known. So if each
 * range starts where the one before it has ended, all are right, whatever lies between quotes.
 */
export class Claims {
  readonly #byRange = new Map<number, Claim>();

  /** Whether it meets its neighbours, as far as they have been read. */
  add(range: number, { first, next = this.#byRange.get(range)?.next }: Claim): boolean {
    const [before, own, after] = [-1, 0, 1].map((step) => this.#byRange.get(range + step));
    this.#byRange.set(range, { first, next });
    const meets = (end: number | undefined, start: number | undefined): boolean =>
      end === undefined || start === undefined || end === start;
    return meets(own?.first, first) && meets(before?.next, first) && meets(next, after?.first);
  }

  /** The last range that no unbroken chain leads to. */
  get lastUnproven(): number | undefined {
    let proven = 0;
    while (this.#follows(proven + 1)) proven++;
    const last = [...this.#byRange.keys()].reduce((most, range) => Math.max(most, range), 0);
    return last > proven ? last : undefined;
  }

  #follows(range: number): boolean {
    const first = this.#byRange.get(range)?.first;
    return first !== undefined && this.#byRange.get(range - 1)?.next === first;
  }
}
