import {
  emptyObjects,
  Frame,
  isNumber,
  jsReader,
  partialsOf,
  powerOfTen,
  rowRange,
  scaleOf,
  setOwn,
  totalLength,
  type AnyRow,
  type Interval,
  type Intervals,
  type PlanField,
  type Shape,
  type Snapshot,
  type Uncertainty,
} from '@ballpark/core';
import { chebyshevMargins, REPLICATES, studentMargins, type MarginRule } from '@ballpark/inference';
import { numbersIn } from '../aggregates/aggregate-function.js';
import { ALL_REPLICATES, SEEN } from './variants.js';

// Each row has 32 replicates, so a large result is taken a piece at a time.
const ROWS_PER_PIECE = 2 ** 15;

type IntervalAt = (row: number) => Interval | null;

/** A column as doubles in its type's smallest step, with NaN for null. */
function stepsOf(frame: Frame, name: string): Float64Array {
  const steps = numbersIn(frame.column(name));
  return steps instanceof Float64Array ? steps : new Float64Array(steps);
}

function within([low, high]: Interval, { limit }: PlanField, seen: number): Interval {
  if (limit === 'at least seen') return [Math.max(low, seen), Math.max(high, seen)];
  if (limit === 'at most seen') return [Math.min(low, seen), Math.min(high, seen)];
  return limit === 'not negative' ? [Math.max(0, low), high] : [low, high];
}

/** Rounded outwards to the column's type, so that it holds the rounded estimate. */
function inUnits([low, high]: Interval, { type }: PlanField): Interval {
  if (type.kind === 'float') return [low, high];
  const unit = powerOfTen(scaleOf(type));
  return [Math.floor(low) / unit + 0, Math.ceil(high) / unit + 0];
}

/** Some rows of one partial, with the variants that all of their columns share. */
class Piece {
  #replicates: Frame | undefined;
  #seen: Frame | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly rows: Int32Array,
  ) {}

  intervalsOf(field: PlanField, margins: MarginRule | undefined): IntervalAt {
    const { frame, rows } = this;
    const estimates = stepsOf(frame.take(rows), field.name);
    const isBounded = field.limit === 'at least seen' || field.limit === 'at most seen';
    const seen = isBounded
      ? stepsOf((this.#seen ??= frame.vary(SEEN, rows)), field.name)
      : estimates;
    const replicates =
      margins && !field.isOneSided
        ? stepsOf((this.#replicates ??= frame.vary(ALL_REPLICATES, rows)), field.name)
        : undefined;
    return (i) => {
      const estimate = estimates[i];
      if (Number.isNaN(estimate)) return null;
      if (field.isOneSided) return inUnits(within([-Infinity, Infinity], field, seen[i]), field);
      const margin = replicates && margins?.(estimate, replicates, i * REPLICATES);
      return margin
        ? inUnits(within([estimate - margin[0], estimate + margin[1]], field, seen[i]), field)
        : null;
    };
  }
}

function exactIntervals(rows: Frame, { name, type }: PlanField): IntervalAt {
  const read = jsReader(rows.column(name), type);
  return (row) => {
    const value = read(row);
    return value === null || Number.isNaN(value) ? null : [Number(value), Number(value)];
  };
}

function marginRule(
  uncertainty: Uncertainty | undefined,
  confidence: number,
): MarginRule | undefined {
  if (uncertainty?.method === 'growth') return chebyshevMargins(confidence);
  return uncertainty && uncertainty.buckets > 1
    ? studentMargins(confidence, uncertainty.buckets)
    : undefined;
}

/** The numbers that come from aggregates, whether or not they are still estimates. */
export function intervalFields({ schema }: Shape): PlanField[] {
  return schema.filter((field) => field.isAggregated && isNumber(field.type));
}

export function intervalsOf(
  fields: readonly PlanField[],
  snapshot: Snapshot,
  confidence: number,
): Intervals<AnyRow>[] {
  const margins = marginRule(snapshot.uncertainty, confidence);
  // Raw values are not estimates of anything until they have been through inference.
  const isRaw = snapshot.growth.pendingScale !== undefined;
  const partials = partialsOf(snapshot);
  const results = emptyObjects<Intervals<AnyRow>>(totalLength(partials));
  let done = 0;
  for (const batch of partials) {
    const frame = Frame.of(batch);
    for (let start = 0; start < batch.length; start += ROWS_PER_PIECE) {
      const rows = rowRange(start, Math.min(batch.length, start + ROWS_PER_PIECE));
      const piece = new Piece(frame, rows);
      for (const field of fields) {
        const isExact =
          snapshot.isFinal ||
          field.role === 'constant' ||
          (field.limit === 'as estimated' && !isRaw);
        const intervalAt = isExact
          ? exactIntervals(frame.take(rows), field)
          : isRaw
            ? () => null
            : piece.intervalsOf(field, margins);
        for (let i = 0; i < rows.length; i++) setOwn(results[done + i], field.name, intervalAt(i));
      }
      done += rows.length;
    }
  }
  return results;
}
