import { FLOAT64 } from '@ballpark/core';
import { coerce, expectType } from '../binding/coerce.js';
import { callNode } from '../binding/nodes.js';
import { A_NUMBER } from '../binding/wanted.js';
import { calling, required, strict } from '../codegen/emitters.js';
import type { Binder, FunctionFamily, ScalarFunction } from './scalar-function.js';

const onDoubles: Binder = (name, args) =>
  callNode(
    name,
    args.map((arg) => coerce(expectType(`${name}()`, arg, A_NUMBER), FLOAT64)),
    FLOAT64,
  );

/** A function that refuses the values for which `isOutside` gives true. NaN passes through. */
function partial(
  compute: (value: number) => number,
  isOutside: (code: string) => string,
  complaint: string,
): ScalarFunction {
  return {
    bind: onDoubles,
    mayFail: () => true,
    emit: strict(([input], loop, call) => {
      const result = loop.value('number', loop.call(compute, input.code));
      return required(loop, result, {
        call,
        input,
        complaint,
        holds: `!(${isOutside(input.code)})`,
      });
    }),
  };
}

function logarithm(compute: (value: number) => number): ScalarFunction {
  return partial(compute, (x) => `${x} <= 0`, 'is not above zero');
}

function periodic(compute: (value: number) => number): ScalarFunction {
  return partial(compute, (x) => `Math.abs(${x}) === Infinity`, 'is not finite');
}

function upToOne(compute: (value: number) => number): ScalarFunction {
  return partial(compute, (x) => `Math.abs(${x}) > 1`, 'is not from -1 to 1');
}

function total(compute: (...values: number[]) => number): ScalarFunction {
  return { bind: onDoubles, emit: calling(compute) };
}

function cotangent(angle: number): number {
  return 1 / Math.tan(angle);
}

/** As in C and SQL, where JavaScript's gives NaN for 1 to any power that is not finite. */
function power(base: number, exponent: number): number {
  return base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;
}

export const maths: FunctionFamily = {
  sqrt: partial(Math.sqrt, (x) => `${x} < 0`, 'is negative'),
  ln: logarithm(Math.log),
  log10: logarithm(Math.log10),
  log2: logarithm(Math.log2),
  log10OfBase: partial(Math.log10, (x) => `${x} <= 0 || ${x} === 1`, 'cannot be a base'),
  sin: periodic(Math.sin),
  cos: periodic(Math.cos),
  tan: periodic(Math.tan),
  cot: partial(cotangent, (x) => `${x} === 0 || Math.abs(${x}) === Infinity`, 'has no cotangent'),
  asin: upToOne(Math.asin),
  acos: upToOne(Math.acos),
  atan: total(Math.atan),
  atan2: total(Math.atan2),
  sinh: total(Math.sinh),
  cosh: total(Math.cosh),
  tanh: total(Math.tanh),
  asinh: total(Math.asinh),
  acosh: total(Math.acosh),
  atanh: upToOne(Math.atanh),
  cbrt: total(Math.cbrt),
  exp: total(Math.exp),
  pow: total(power),
};
