import { allocate, columnsOf, conjunctsOf, type Bound, type Frame } from '@ballpark/core';
import { connect } from '../binding/nodes.js';
import { runLoop, type Evaluation } from '../codegen/expression-loop.js';
import { emitTest } from '../functions/logic.js';

export interface FilterStep {
  readonly kind: 'filter';
  readonly predicate: Bound;
}

/** The rows for which a condition is true. */
export function rowsWhere(frame: Frame, condition: Bound, evaluation: Evaluation): Int32Array {
  const rows = allocate(Int32Array, frame.length);
  const count = new Int32Array(1);
  return runLoop(frame, evaluation, (loop) => {
    const kept = loop.carry(count);
    const passes = emitTest(loop, condition);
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
