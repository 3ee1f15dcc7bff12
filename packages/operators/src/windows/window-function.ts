import type { Bound, Column, DataType } from '@ballpark/core';
import type { Layout } from './layout.js';
import type { Spans } from './spans.js';
import type { WindowCall } from './window.js';

/** A function of a row's place among the others. Its rows are in the layout's order. */
export interface WindowFunction {
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  readonly usesFrame: boolean;
  bind(name: string, args: readonly Bound[]): { args: readonly Bound[]; type: DataType };
  compute(layout: Layout, call: WindowCall): Column;
  /** For each row, those that its value depends on. */
  reach(layout: Layout, call: WindowCall): Spans;
}
