import type { Assets, Task } from '@ballpark/core';
import type { Reply } from './reply.js';

// The second waits in the thread's inbox, so that the thread need not wait for the main one.
export const BUNDLES_PER_THREAD = 2;

/** What a page sends to a Web Worker. */
export interface Order {
  readonly id: number;
  readonly tasks: readonly Task[];
  readonly assets: Assets;
  readonly needsRe2: boolean;
}

export interface Receipt {
  readonly id: number;
  readonly replies: Reply[];
}

/** From a Web Worker that cannot go on. */
export interface Death {
  readonly reason: string;
}

export function reportDeath(reason: string): void {
  postMessage({ reason } satisfies Death);
}
