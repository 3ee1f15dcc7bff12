import { columnsOf, type Bound, type BoundSortKey, type DataType } from '@ballpark/core';

/**
 * The rows that a function sees, as offsets from the current one: negative ones precede it, and
 * infinite ones reach the end of the partition. A range counts in the units of the order's one key
 * (days for a date, milliseconds for a timestamp or time), and its 0 takes in the row's peers.
 */
export interface WindowFrame {
  readonly unit: 'rows' | 'range';
  readonly start: number;
  readonly end: number;
}

export interface WindowCall {
  readonly name: string;
  readonly args: readonly Bound[];
  readonly type: DataType;
  readonly frame: WindowFrame;
  readonly settings?: unknown;
  /** The degree of the first argument, if that is made of totals. The plan fills it in. */
  readonly inputDegree?: number;
}

export interface NamedWindowCall {
  readonly name: string;
  readonly call: WindowCall;
}

export interface WindowKeys {
  readonly partitionBy: readonly Bound[];
  readonly orderBy: readonly BoundSortKey[];
}

/** Some functions over one arrangement of the rows. */
export interface Window extends WindowKeys {
  readonly outputs: readonly NamedWindowCall[];
  /** If present, rows that rank behind this place may be left out, or be given too early a place behind it. */
  readonly lastPlace?: number | undefined;
}

export const WHOLE_PARTITION: WindowFrame = { unit: 'rows', start: -Infinity, end: Infinity };

/** SQL's default. Without an order all rows are peers, which makes it the whole partition. */
export const UP_TO_PEERS: WindowFrame = { unit: 'range', start: -Infinity, end: 0 };

export function isUnbounded({ start, end }: WindowFrame): boolean {
  return start === -Infinity && end === Infinity;
}

export function keysOf({ partitionBy, orderBy }: WindowKeys): Bound[] {
  return [...partitionBy, ...orderBy.map(({ expr }) => expr)];
}

export function columnsReadBy(window: Window): string[] {
  const args = window.outputs.flatMap(({ call }) => call.args);
  return [...new Set([...keysOf(window), ...args].flatMap(columnsOf))];
}
