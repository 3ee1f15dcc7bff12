import type { TaskScheduler } from '@ballpark/core';
import { inlineScheduler } from './inline-scheduler.js';
import { workerPool } from './worker-pool.js';

// So few rows take less time than starting a thread, or than sending them to one.
const MOST_INLINE_ROWS = 2 ** 15;

let shared: TaskScheduler | undefined;

export function defaultScheduler(rows: number): TaskScheduler {
  return rows <= MOST_INLINE_ROWS ? inlineScheduler : (shared ??= workerPool());
}
