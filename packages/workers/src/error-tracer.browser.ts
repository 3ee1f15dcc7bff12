import { messageOf } from '@ballpark/core';
import type { Tracer } from './error-tracer.js';
import { reportDeath } from './messages.js';

/**
 * A browser does not say what started a callback, so a run is blamed only if no other has had a module
 * on this worker. Otherwise the worker ends, and the next has fewer suspects.
 */
export function traceErrors(blame: (runId: string, error: unknown) => void): Tracer {
  const suspects = new Set<string>();
  const trace = (event: Event, error: unknown): void => {
    event.preventDefault();
    const [runId] = suspects;
    if (suspects.size === 1) blame(runId, error);
    else reportDeath(messageOf(error));
  };
  addEventListener('error', (event) => trace(event, event.error ?? event.message));
  addEventListener('unhandledrejection', (event) => trace(event, event.reason));
  return (runId, work) => {
    if (suspects.size < 2) suspects.add(runId);
    return work();
  };
}
