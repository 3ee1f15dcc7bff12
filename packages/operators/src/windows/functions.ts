import { picks } from './picks.js';
import { rankings } from './rankings.js';
import type { WindowFunction } from './window-function.js';
import { isUnbounded, type WindowCall } from './window.js';

export const WINDOW_FUNCTIONS: Readonly<Record<string, WindowFunction>> = { ...rankings, ...picks };

/** Nothing for an aggregate. */
export function windowFunction(name: string): WindowFunction | undefined {
  return Object.hasOwn(WINDOW_FUNCTIONS, name) ? WINDOW_FUNCTIONS[name] : undefined;
}

export function usesFrame({ name }: WindowCall): boolean {
  return windowFunction(name)?.usesFrame ?? true;
}

/** An aggregate that has one value for each partition. */
export function isPerPartition({ name, frame }: WindowCall): boolean {
  return !windowFunction(name) && isUnbounded(frame);
}
