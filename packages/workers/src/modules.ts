import type { Task } from '@ballpark/core';
import type { AnyStep } from '@ballpark/operators';

/** The URLs of the user's modules that a task calls. No other code of theirs runs on a worker. */
export function modulesOf({ branches }: Task): string[] {
  return (branches.flat() as AnyStep[]).flatMap((step) =>
    step.kind === 'mapPartition' && 'url' in step.mapper ? [step.mapper.url] : [],
  );
}
