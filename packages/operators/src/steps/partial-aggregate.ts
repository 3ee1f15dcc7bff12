import {
  columnIn,
  Frame,
  type Batch,
  gather,
  mapOnce,
  numberColumn,
  roundEstimates,
  take,
  flatten,
  type Bound,
  type Column,
  type DataType,
  type NumberColumn,
} from '@ballpark/core';
import { accumulatorKind, keyName, stateNames } from '../aggregates/accumulator-kinds.js';
import type { Accumulator, AccumulatorSpec } from '../aggregates/accumulator.js';
import { allPresent, groupCode } from '../aggregates/group-code.js';
import { evaluate, evaluateLazily, runLoop, type Evaluation } from '../codegen/expression-loop.js';
import { groupRows, inOrderOfComing } from '../kernels/group-rows.js';
import { narrowed } from '../kernels/narrowed.js';

/** Reduces rows to one for each group, with its keys and the state of each accumulator. The
 * columns of a collector have their own number of rows. */
export interface PartialAggregateStep {
  readonly kind: 'partialAggregate';
  readonly keys: readonly Bound[];
  readonly accumulators: readonly AccumulatorSpec[];
  /** Groups must come in the order of their first rows. */
  readonly keepsOrder?: boolean;
}

/** The group of 0 and -0 goes by 0, whichever came first. */
function withoutNegativeZero(column: Column, type: DataType): Column {
  if (type.kind !== 'float') return column;
  const { values, valid } = flatten(column) as NumberColumn;
  return numberColumn(
    values.map((value) => value + 0),
    valid,
  );
}

export function reduceToGroups(
  frame: Frame,
  { keys, accumulators, keepsOrder }: PartialAggregateStep,
  evaluation: Evaluation,
): Batch {
  const keyViews = keys.map((key) => {
    const { column, rows } = evaluateLazily(frame, key, evaluation);
    return { column: roundEstimates(column), rows };
  });
  const types = keys.map((key) => key.type);
  const found = keys.length > 0 ? groupRows(keyViews, types, frame.length) : undefined;
  const grouping = found && keepsOrder ? inOrderOfComing(found) : found;
  const length = grouping?.firstRows.length ?? 1;

  const states = runLoop(frame, evaluation, (loop) => {
    const group = groupCode(loop, grouping?.groups);
    let rowCounter: Accumulator | undefined;
    const filled = accumulators.map((spec): Pick<Accumulator, 'read'> => {
      const kind = accumulatorKind(spec);
      if ('collect' in kind) {
        const columns = spec.args.map((arg) => evaluate(frame, arg, evaluation));
        return { read: () => kind.collect(spec, columns, grouping, frame.length) };
      }
      const args = spec.args.map((arg) => loop.emit(arg));
      const condition = allPresent(args);
      // Without nulls, every count is the same one.
      const countsRows = spec.kind === 'count' && condition === undefined;
      if (countsRows && rowCounter) return rowCounter;
      const accumulator = kind.create(spec.args.map((arg) => arg.type));
      accumulator.reserve(length);
      loop.onlyIf(condition, () => accumulator.update(group, args));
      if (countsRows) rowCounter = accumulator;
      return accumulator;
    });
    return () => mapOnce(filled, (accumulator) => accumulator.read(length));
  });

  const columns = new Map<string, Column>();
  keyViews.forEach(({ column, rows }, i) => {
    const firstRows = grouping?.firstRows as Int32Array;
    const firsts = take(column, rows ? gather(rows, firstRows) : firstRows);
    columns.set(keyName(i), withoutNegativeZero(firsts, types[i]));
  });
  accumulators.forEach((spec, i) => {
    stateNames(spec, i).forEach((name, part) => columns.set(name, states[i][part]));
  });
  return { length, columns };
}

// For fewer groups, copies cost less than the loops that narrower arrays would need compiled.
const LEAST_GROUPS_NARROWED = 1024;

function wholeColumnsOf({ keys, accumulators }: PartialAggregateStep): string[] {
  return [
    ...keys.flatMap(({ type }, i) => (type.kind === 'float' ? [] : [keyName(i)])),
    ...accumulators.flatMap((spec, i) =>
      accumulatorKind(spec).isWhole?.(spec) ? stateNames(spec, i) : [],
    ),
  ];
}

/** Many groups go in narrow arrays, since each byte is copied three times on its way between threads. */
export function partialAggregate(
  frame: Frame,
  step: PartialAggregateStep,
  evaluation: Evaluation,
): Frame {
  const batch = reduceToGroups(frame, step, evaluation);
  if (batch.length < LEAST_GROUPS_NARROWED || evaluation.isProvisional) return Frame.of(batch);
  const names = wholeColumnsOf(step);
  const narrow = mapOnce(
    names.map((name) => columnIn(batch, name)),
    narrowed,
  );
  const columns = new Map([
    ...batch.columns,
    ...names.map((name, i) => [name, narrow[i]] as const),
  ]);
  return Frame.of({ length: batch.length, columns });
}
