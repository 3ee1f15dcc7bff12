import {
  BallparkError,
  columnsOf,
  dictionaryColumn,
  flatten,
  Frame,
  gathered,
  identityOf,
  type Bound,
  type BoundCall,
  type Column,
  type ColumnView,
} from '@ballpark/core';
import { scalarFunction } from '../functions/registry.js';
import { loadColumn, loadLiteral, storeColumn } from './column-access.js';
import { Loop } from './loop.js';
import type { Value } from './value.js';

export interface Evaluation {
  /**
   * The rows may yet be revised, so a value that a function refuses gives null and not an error:
   * the logarithm of a sum that is negative so far must not end the query.
   */
  readonly isProvisional: boolean;
}

export const EXACT: Evaluation = { isProvisional: false };

/** A loop that computes expressions over a frame, each distinct one once for each row. */
export class ExpressionLoop extends Loop {
  readonly #known = new Map<string, Value>();
  /** Its keys in order, since a copy of it for each branch would take quadratic time. */
  readonly #learnt: string[] = [];
  /** How often it has written code that may fail, or that reads text. */
  #risks = 0;

  constructor(
    readonly frame: Frame,
    readonly evaluation: Evaluation,
    /** Exact arithmetic is done on `bigint`s, because doubles have proved too small. */
    readonly isWide: boolean,
  ) {
    super();
  }

  emit(expr: Bound): Value {
    if (expr.kind === 'literal') return loadLiteral(this, expr.value, expr.type);
    const value = this.#known.get(identityOf(expr)) ?? this.#compute(expr);
    if (!this.#known.has(identityOf(expr))) this.#learnt.push(identityOf(expr));
    this.#known.set(identityOf(expr), value);
    if (value.form === 'bytes') this.#risks++;
    return value;
  }

  load({ column, rows }: ColumnView): Value {
    return loadColumn(this, column, this.rowIn(rows));
  }

  /** Ends the query with the error unless the condition holds. */
  check(holds: string, error: string): void {
    this.#risks++;
    this.line(`if (!(${holds})) throw ${error};`);
  }

  /**
   * Like `onlyIf`, but without the branch, which is hard to predict, if the lines are cheap and cannot
   * fail. That depends on the batch: a product can overflow only in `bigint`s, and a test of a
   * dictionary's text is only looked up.
   */
  guardIfRisky(condition: string, write: () => void): void {
    const [known, risks] = [this.#learnt.length, this.#risks];
    const [code] = super.capture(write);
    if (this.#risks === risks) return void this.line(code);
    this.#forgetAfter(known);
    this.line(`if (${condition}) {\n${code}}`);
  }

  #compute(expr: Exclude<Bound, { kind: 'literal' }>): Value {
    const view = withoutLoop(this.frame, expr, this.evaluation);
    if (view) return this.load(view);
    const call = expr as BoundCall;
    return scalarFunction(call.name).emit(call, this);
  }

  /** What a branch computes is out of scope after it. */
  override capture<Result>(write: () => Result): [code: string, result: Result] {
    const known = this.#learnt.length;
    const captured = super.capture(write);
    this.#forgetAfter(known);
    return captured;
  }

  #forgetAfter(count: number): void {
    for (const identity of this.#learnt.splice(count)) this.#known.delete(identity);
  }
}

/**
 * Builds and runs a loop, with doubles for exact arithmetic, and again with `bigint`s if a result
 * passed 2^53. `build` gives the function that collects the loop's output.
 */
export function runLoop<Result>(
  frame: Frame,
  evaluation: Evaluation,
  build: (loop: ExpressionLoop) => () => Result,
): Result {
  for (const isWide of [false, true]) {
    const loop = new ExpressionLoop(frame, evaluation, isWide);
    const collect = build(loop);
    if (loop.run(frame.length)) return collect();
  }
  throw new Error('a loop on bigints overflowed');
}

/** An expression's values, which are left where they lie if they exist already. */
export function evaluateLazily(frame: Frame, expr: Bound, evaluation: Evaluation): ColumnView {
  const view = withoutLoop(frame, expr, evaluation);
  if (view) return view;
  const evaluateArg = (arg: Bound): Column => evaluate(frame, arg, evaluation);
  const direct = expr.kind === 'call' && scalarFunction(expr.name).asColumn?.(expr, evaluateArg);
  const store = (loop: ExpressionLoop): (() => Column) =>
    storeColumn(loop, loop.emit(expr), expr.type, frame.length);
  return { column: direct || runLoop(frame, evaluation, store) };
}

export function evaluate(frame: Frame, expr: Bound, evaluation: Evaluation): Column {
  if (expr.kind === 'column') return frame.column(expr.name);
  return gathered(evaluateLazily(frame, expr, evaluation));
}

/** A column that is there already, or that depends on one dictionary and is computed per entry. */
export function withoutLoop(
  frame: Frame,
  expr: Bound,
  evaluation: Evaluation,
): ColumnView | undefined {
  const names = columnsOf(expr);
  if (names.length !== 1) return undefined;
  const { column, rows } = frame.lazy(names[0]).view();
  if (expr.kind === 'column') return { column, rows };
  if (column.kind !== 'dictionary' || column.entries.length >= frame.length) return undefined;
  const { entries, codes } = column;
  const entryFrame = Frame.of({ length: entries.length, columns: new Map([[names[0], entries]]) });
  try {
    return {
      column: dictionaryColumn(codes, flatten(evaluate(entryFrame, expr, evaluation))),
      rows,
    };
  } catch (error) {
    // The entry that failed may belong to no row that is left, so let the rows decide.
    if (error instanceof BallparkError) return undefined;
    throw error;
  }
}
