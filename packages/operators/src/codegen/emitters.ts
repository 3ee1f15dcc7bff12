import {
  BallparkError,
  describeExpr,
  describeScalar,
  type BoundCall,
  type Scalar,
} from '@ballpark/core';
import type { ExpressionLoop } from './expression-loop.js';
import { commonForm, flag, inForm, partsOf, validityOf, type Value } from './value.js';

export type Emitter = (call: BoundCall, loop: ExpressionLoop) => Value;
export type StrictEmitter = (args: Value[], loop: ExpressionLoop, call: BoundCall) => Value;

/** Runs the code of `compute` only where no input is null, and gives null elsewhere. */
export function unlessNull(
  loop: ExpressionLoop,
  inputs: readonly Value[],
  compute: () => Value,
): Value {
  const guards = inputs.flatMap((input) => input.valid ?? []);
  if (guards.length === 0) return compute();
  const [code, value] = loop.capture(compute);
  const result = loop.nullValue(value.form);
  loop.onlyIf(guards.join(' & '), () => {
    loop.line(code);
    loop.assign(result, value);
  });
  return result;
}

/** A function that gives null if any argument is null. */
export function strict(emit: StrictEmitter): Emitter {
  return (call, loop) => {
    const args = call.args.map((arg) => loop.emit(arg));
    const present = args.map(({ form, code }): Value => ({ form, code }));
    return unlessNull(loop, args, () => emit(present, loop, call));
  };
}

/** A function that a plain one computes from numbers or bytes. */
export function calling(compute: (...args: never[]) => number): Emitter {
  return strict((args, loop) =>
    loop.value('number', loop.call(compute, ...args.map((arg) => inForm(arg, 'number')))),
  );
}

export interface Branch {
  /** Code for whether to take this branch, given no earlier one was. */
  test(): string;
  value(): Value;
}

/** The value of the first branch whose test holds. Nothing after that branch is computed. */
export function firstOf(loop: ExpressionLoop, branches: readonly Branch[]): Value {
  const written = branches.map((branch) =>
    loop.capture(() => {
      const test = branch.test();
      return { test, body: loop.capture(() => branch.value()) };
    }),
  );
  const values = written.map(([, { body }]) => body[1]);
  const result = loop.nullValue(commonForm(values));
  loop.line('do {');
  for (const [setUp, { test, body }] of written) {
    loop.line(setUp);
    loop.onlyIf(test, () => {
      loop.line(body[0]);
      loop.assign(result, body[1]);
      loop.line('break;');
    });
  }
  loop.line('} while (false);');
  return values.some((value) => value.valid) ? result : { ...result, valid: undefined };
}

/** Code for a value as a `Scalar`. */
function asScalar(value: Value): string {
  if (value.form !== 'bytes') return value.code;
  const [data, start, end] = partsOf(value);
  return `${data}.subarray(${start}, ${end})`;
}

export interface Requirement {
  readonly call: BoundCall;
  /** Code for whether the result can be used. */
  readonly holds: string;
  /** The call's first argument, for the message. */
  readonly input: Value;
  /** Follows the input's value in the message, as in "is negative". */
  readonly complaint: string;
  readonly orNull?: boolean;
}

/** Ends the query with an error that names the value, unless the requirement holds. */
export function required(loop: ExpressionLoop, result: Value, requirement: Requirement): Value {
  const { call, holds, input, complaint, orNull } = requirement;
  if (orNull || loop.evaluation.isProvisional) {
    const checked = loop.nullValue(result.form);
    loop.onlyIf(flag(holds), () => loop.assign(checked, { ...result, valid: validityOf(result) }));
    return checked;
  }
  const fail = (value: Scalar): never => {
    const shown = describeScalar(value, call.args[0].type);
    throw new BallparkError('INVALID_VALUE', `In ${describeExpr(call)}: ${shown} ${complaint}.`);
  };
  loop.check(holds, loop.call(fail, asScalar(input)));
  return result;
}
