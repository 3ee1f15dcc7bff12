import type { Outcome, PartitionLocation, Step, Task } from '@ballpark/core';
import { isRemote, missingFrom, Supply } from '@ballpark/io';
import { executeTask } from './execute-task.js';

/** For each of a task's partitions: the bytes that it needed and did not hold. */
export type Missing = readonly ReturnType<typeof missingFrom>[];

export type Attempt = { readonly outcomes: readonly Outcome[] } | { readonly missing: Missing };

// Few at the start, since a query that stops early has fetched in vain all that ran ahead of it.
const FIRST_TASKS_AHEAD = 3;
const MOST_TASKS_AHEAD = 32;
const MOST_BYTES_AHEAD = 256 << 20;

/** A merge join's step reads partitions of its own. */
function readsOf(step: Step): readonly PartitionLocation[] {
  return (step as { reads?: readonly PartitionLocation[] }).reads ?? [];
}

export function locationsOf({ location, branches }: Task): PartitionLocation[] {
  return [location, ...branches.flat().flatMap(readsOf)];
}

export function withLocations(
  task: Task,
  [location, ...reads]: readonly PartitionLocation[],
): Task {
  const replaced = (step: Step): Step =>
    'reads' in step ? ({ ...step, reads: reads.splice(0, readsOf(step).length) } as Step) : step;
  return { ...task, location, branches: task.branches.map((steps) => steps.map(replaced)) };
}

/** How many such tasks to keep under way after `done` of them. Nothing if it fetches no bytes. */
export function lookaheadFor(task: Task, done: number): number | undefined {
  const remote = locationsOf(task).filter(isRemote);
  if (remote.length === 0) return undefined;
  const bytes = remote.reduce((sum, location) => sum + Supply.expectedBytes(location), 0);
  const most = Math.min(MOST_TASKS_AHEAD, Math.max(2, MOST_BYTES_AHEAD / bytes));
  return Math.floor(Math.min(FIRST_TASKS_AHEAD + done / 4, most));
}

/** For a task that reads URLs or Blobs: a function that gives it with their bytes. */
export function supplierOf(
  task: Task,
): ((missing: Missing, signal: AbortSignal) => Promise<Task>) | undefined {
  const locations = locationsOf(task);
  if (!locations.some(isRemote)) return undefined;
  const supplies = locations.map((location, i) =>
    isRemote(location) ? new Supply(location, i > 0) : undefined,
  );
  return async (missing, signal) => {
    const supplied = supplies.map((supply, i) => supply?.fetch(missing[i] ?? [], signal));
    return withLocations(task, await Promise.all(supplied.map((held, i) => held ?? locations[i])));
  };
}

/** Whatever a reader made of bytes that it could not have, result or error, counts for nothing. */
export async function attemptTask(task: Task): Promise<Attempt> {
  const [result] = await Promise.allSettled([executeTask(task)]);
  const missing = locationsOf(task).map(missingFrom);
  if (missing.some((spans) => spans.length > 0)) return { missing };
  if (result.status === 'rejected') throw result.reason;
  return { outcomes: result.value };
}
