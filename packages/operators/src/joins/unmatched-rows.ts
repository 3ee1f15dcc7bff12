import { Frame, nullFrame, type NamedType } from '@ballpark/core';
import type { Keeper } from '../runtime/link.js';
import type { JoinTable } from './join-table.js';

/** Notes the right rows that find a match, and gives the others once the left side has ended. */
export class UnmatchedRows implements Keeper<Int32Array> {
  /** How many have no match so far. */
  count: number;
  readonly #isMatched: Uint8Array;

  constructor(
    private readonly leftFields: readonly NamedType[],
    private readonly table: JoinTable,
  ) {
    this.#isMatched = new Uint8Array(table.length);
    this.count = table.length;
  }

  receive(matched: Int32Array): void {
    for (let i = 0; i < matched.length; i++) {
      this.count -= 1 - this.#isMatched[matched[i]];
      this.#isMatched[matched[i]] = 1;
    }
  }

  finish(): Frame | undefined {
    const rows = new Int32Array(this.table.length);
    let count = 0;
    for (let row = 0; row < rows.length; row++) if (this.#isMatched[row] === 0) rows[count++] = row;
    if (count === 0) return undefined;
    return Frame.beside([
      nullFrame(this.leftFields, count),
      Frame.of(this.table.batch).take(rows.subarray(0, count)),
    ]);
  }
}
