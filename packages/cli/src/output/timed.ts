import type { State } from '@ballpark/core';

/** A state, and when it came. */
export interface Timed {
  readonly state: State;
  readonly elapsedMs: number;
}
