import type { Assets, Task } from '@ballpark/core';
import type { Reply } from './reply.js';

// The second waits in the thread's inbox, so that the thread need not wait for the main one.
export const TASKS_PER_THREAD = 2;

/** What a page sends to a Web Worker. */
export interface Order {
  readonly id: number;
  readonly task: Task;
  readonly assets: Assets;
  readonly needsRe2: boolean;
}

export interface Receipt {
  readonly id: number;
  readonly reply: Reply;
}
