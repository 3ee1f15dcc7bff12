import {
  allocate,
  columnsOf,
  conjunctsOf,
  type Bound,
  type ColumnView,
  type Frame,
} from '@ballpark/core';
import { connect } from '../binding/nodes.js';
import { runLoop, withoutLoop, type Evaluation } from '../codegen/expression-loop.js';
import { isTrue } from '../codegen/value.js';
import { testOf } from '../functions/logic.js';
import { kernelsFor } from '../wasm/kernels.js';

export interface FilterStep {
  readonly kind: 'filter';
  readonly predicate: Bound;
}

/** Fills `rows` with those of a dictionary of booleans that are true, and gives their count. */
function selectByEntry(view: ColumnView | undefined, rows: Int32Array): number | undefined {
  if (view?.column.kind !== 'dictionary' || view.rows) return undefined;
  const { codes, entries } = view.column;
  if (entries.kind !== 'number' || entries.length > codes.length) return undefined;
  const { values, valid } = entries;
  const flags = allocate(Uint8Array, entries.length);
  for (let i = 0; i < flags.length; i++) flags[i] = values[i] & (valid ? valid[i] : 1);
  return kernelsFor(codes, flags, rows)?.selectFlagged(
    codes.byteOffset,
    codes.length,
    flags.byteOffset,
    rows.byteOffset,
  );
}

/** The rows for which a condition is true. */
export function rowsWhere(frame: Frame, condition: Bound, evaluation: Evaluation): Int32Array {
  const rows = allocate(Int32Array, frame.length);
  const test = testOf(condition);
  const byEntry = withoutLoop(frame, test, evaluation);
  const selected = selectByEntry(byEntry, rows);
  if (selected !== undefined) return rows.subarray(0, selected);
  const count = new Int32Array(1);
  return runLoop(frame, evaluation, (loop) => {
    const kept = loop.carry(count);
    const passes = isTrue(byEntry ? loop.load(byEntry) : loop.emit(test));
    // Every row is written and only those that pass are kept, which needs no branch.
    loop.line(`${loop.at(rows, kept)} = i; ${kept} = (${kept} + ${passes}) | 0;`);
    return () => rows.subarray(0, count[0]);
  });
}

/** Neighbouring conditions on the same columns run as one. */
function stagesOf(predicate: Bound): Bound[] {
  const stages: Bound[][] = [];
  for (const condition of conjunctsOf(predicate)) {
    const known = stages.at(-1)?.flatMap(columnsOf);
    const addsNoColumn = known && columnsOf(condition).every((name) => known.includes(name));
    if (addsNoColumn) stages[stages.length - 1].push(condition);
    else stages.push([condition]);
  }
  return stages.map((conditions) => connect('and', conditions));
}

/** Each stage sees only the rows that passed the one before, so later columns are read for fewer. */
export function filter(frame: Frame, { predicate }: FilterStep, evaluation: Evaluation): Frame {
  return stagesOf(predicate).reduce((left, condition) => {
    if (left.length === 0) return left;
    const rows = rowsWhere(left, condition, evaluation);
    return rows.length === left.length ? left : left.take(rows);
  }, frame);
}
