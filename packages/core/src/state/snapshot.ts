import type { Batch } from '../columns/column.js';

/** What an edf holds at one moment, and what the next operator needs to know about it. */
export interface Snapshot {
  /**
   * The partials of one version. Later snapshots of that version share the array and append to it,
   * so it also tells versions apart, and only its first `count` entries belong to this one.
   */
  readonly log: readonly Batch[];
  readonly count: number;
  readonly progress: number | null;
  readonly isFinal: boolean;
  /** How many rows of the final answer each of these rows stands for. */
  readonly expansion: number;
  readonly warnings: readonly string[];
}

export function partialsOf({ log, count }: Snapshot): Batch[] {
  return log.slice(0, count);
}
