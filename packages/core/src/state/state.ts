import type { Table } from 'apache-arrow';
import type { AnyRow } from '../expressions/row-types.js';
import type { Schema } from '../types/schema.js';

/** Some rows, held as columns until they are asked for. */
export interface Rows<Row = AnyRow> {
  readonly numRows: number;
  /** New plain objects on each call, with estimates rounded to their column's type. */
  rows(): Row[];
  toArrow(): Table;
}

export type Interval = [low: number, high: number];

/** An interval for each estimated number of a row, or `null` where there is no honest one. */
export type Intervals<Row> = { [Name in keyof Row]?: Interval | null };

/** An edf at one moment. It never changes and is whole in itself, so states are safe to drop. */
export interface State<Row = AnyRow> extends Rows<Row> {
  /** Counts from 1. A new version replaces all rows. */
  readonly version: number;
  /** The pieces of this version. A later state of the same version only adds to them. */
  readonly partials: readonly Rows<Row>[];
  /** The share of the input that has been read, or `null` where the total is unknown. */
  readonly progress: number | null;
  /** True on the last state of a complete run, which is the exact answer, and on no other. */
  readonly isFinal: boolean;
  /** Whether the answer may have rows, such as groups, that have not come up yet. */
  readonly mayBeMissingRows: boolean;
  readonly schema: Schema;
  readonly warnings: readonly string[];
  /**
   * One object for each of `rows()`. Each interval holds the final value with this confidence, by
   * default 0.95. It is `null` while there is no honest one, and a bound may be infinite.
   */
  intervals(confidence?: number): Intervals<Row>[];
}
