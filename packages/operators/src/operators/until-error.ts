import { takeWhile } from 'rxjs';
import {
  checkOptionNames,
  contentsOf,
  describeValue,
  findField,
  invalidArgument,
  isNumber,
  partialsOf,
  quote,
  toRows,
  type AnyRow,
  type PlanField,
  type Shape,
  type State,
} from '@ballpark/core';
import { stoppedEdf, type RowOperator } from '../runtime/edf.js';
import { intervalFields, intervalsOf } from '../uncertainty/intervals.js';
import { captured } from './captured.js';

export interface UntilErrorOptions<Names extends string> {
  /** The estimates that must be close enough. The default is all that are numbers. */
  readonly columns?: readonly Names[];
}

// Looking at every state gives many chances to meet an interval that is narrow by luck, above all
// among the first few. So the intervals are at 99% and not 95%, and the earliest do not count.
const CONFIDENCE = 0.99;
const LEAST_BUCKETS = 6;

/**
 * Ends the run at the first state whose estimates are all within a share of their final values. That
 * state is not final, unless it took the whole input to get there.
 *
 * @example query.pipe(untilError(0.01, { columns: ['revenue'] }))
 * @see {@link within} to end by time.
 */
export function untilError<const Names extends string = never>(
  error: number,
  options: UntilErrorOptions<Names> = {},
): RowOperator<NoInfer<Names>> {
  const given = captured(options, 2);
  return (source) =>
    stoppedEdf(source, {
      description: `until the error is within ${error}`,
      check: (shape) => {
        if (!(typeof error === 'number' && error > 0 && error < 1)) {
          throw invalidArgument(
            `untilError() takes a share between 0 and 1, such as 0.01, not ${describeValue(error)}.`,
          );
        }
        checkOptionNames('untilError()', given, ['columns']);
        watchedFields(shape, given.columns);
      },
      cut: takeWhile((state) => !isCloseEnough(state, error, given.columns), true),
    });
}

function watchedFields(shape: Shape, names: readonly string[] | undefined): PlanField[] {
  if (names?.length === 0)
    throw invalidArgument('untilError() needs at least one column to watch.');
  const fields =
    names === undefined
      ? intervalFields(shape)
      : [names].flat().map((name) => findField(shape.schema, name));
  const stray = fields.find((field) => !field.isAggregated || !isNumber(field.type));
  if (stray)
    throw invalidArgument(
      `untilError() needs estimated numbers, and ${quote(stray.name)} is not one.`,
    );
  return fields.filter(({ role }) => role === 'estimate');
}

function isCloseEnough(
  state: State<AnyRow>,
  error: number,
  names: readonly string[] | undefined,
): boolean {
  const { shape, snapshot } = contentsOf(state);
  const fields = watchedFields(shape, names);
  const { growth, uncertainty } = snapshot;
  const hasEnoughRows = state.numRows > 0 && growth.expansion <= 1 + error;
  if (
    state.isFinal ||
    fields.length === 0 ||
    !hasEnoughRows ||
    (uncertainty?.buckets ?? 0) < LEAST_BUCKETS
  )
    return false;
  const rows = toRows(fields, partialsOf(snapshot));
  return intervalsOf(fields, snapshot, CONFIDENCE).every((intervals, row) =>
    fields.every(({ name }) => {
      const estimate = Number(rows[row][name]);
      return intervals[name]?.every(
        (bound) => Number.isFinite(bound) && Math.abs(estimate - bound) <= error * Math.abs(bound),
      );
    }),
  );
}
