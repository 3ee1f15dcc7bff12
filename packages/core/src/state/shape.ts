import type { Scalar } from '../columns/column.js';
import type { Field } from '../types/schema.js';

export interface KeyRange {
  readonly min: Scalar;
  readonly max: Scalar;
}

/** The ranges of a column in a table's partitions, which meet at most at their ends. */
export interface Clustering {
  /** The column's name in its table, and the table's in messages. */
  readonly column: string;
  readonly table: string;
  /** By the partition's position in its table. One that holds only nulls has none. */
  readonly ranges: ReadonlyMap<number, KeyRange>;
  readonly isDeclared: boolean;
  /** No key spans more than two partitions, so that groups finish steadily in any order. */
  readonly isFine: boolean;
}

/** A field, with what the planner knows about it. */
export interface PlanField extends Field {
  /** The power of the sample's size that it grows by: 1 for a sum, and 0 for a ratio of two. */
  readonly degree?: number;
  /** It comes from an aggregate, so it has an interval even where the layout makes it exact. */
  readonly isAggregated?: boolean;
  /** What is certain about the final value, given the value over the rows so far. */
  readonly limit?: 'at least seen' | 'at most seen' | 'not negative' | 'as estimated' | undefined;
  /** It is an extreme of a sample, which says nothing firm about how much further the rest may go. */
  readonly isOneSided?: boolean | undefined;
  /** Worked out on demand, since it costs a pass over the statistics. */
  readonly clustering?: (() => Clustering | undefined) | undefined;
}

/** What every state of a run has in common. */
export interface Shape {
  readonly schema: readonly PlanField[];
  /** Whether a row, once it is there, stays. */
  readonly isAppendOnly: boolean;
  /** Its errors come from the growth model, because it was asked for or the order is not random. */
  readonly isModelled?: boolean | undefined;
  /** It rests on a stream of events, which may never end, so nothing should wait for it. */
  readonly isLive?: boolean | undefined;
  /** Columns that together tell all rows apart, where that is known. With none, there is one row. */
  readonly primaryKey?: readonly string[] | undefined;
}
