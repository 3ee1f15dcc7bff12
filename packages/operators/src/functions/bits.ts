import { toWhole, type Whole } from '@ballpark/core';
import { strict } from '../codegen/emitters.js';
import { commonForm, inForm } from '../codegen/value.js';
import { unpack } from './plain-functions.js';
import type { FunctionFamily, Kernel } from './scalar-function.js';

/** A function of two integers, whose result is no wider than they are. */
function onIntegers(compute: (left: bigint, right: bigint) => bigint): Kernel {
  const ofWholes = (left: Whole, right: Whole): Whole =>
    toWhole(compute(BigInt(left), BigInt(right)));
  const ofEstimates = (left: number, right: number): number =>
    Number.isFinite(left + right) ? Number(ofWholes(Math.round(left), Math.round(right))) : NaN;
  return {
    emit: strict((operands, loop, { type }) => {
      if (commonForm(operands) === 'approximate') {
        const estimates = operands.map((operand) => inForm(operand, 'number'));
        return loop.value('approximate', loop.call(ofEstimates, ...estimates));
      }
      const result = loop.call(ofWholes, ...operands.map((operand) => operand.code));
      return unpack(loop, loop.define(result), type);
    }),
  };
}

function greatestDivisor(left: bigint, right: bigint): bigint {
  if (right !== 0n) return greatestDivisor(right, left % right);
  return left < 0n ? -left : left;
}

export const bits: FunctionFamily = {
  bitAnd: onIntegers((left, right) => left & right),
  bitOr: onIntegers((left, right) => left | right),
  bitXor: onIntegers((left, right) => left ^ right),
  shiftRight: onIntegers((value, places) => (places < 0n || places >= 128n ? 0n : value >> places)),
  gcd: onIntegers(greatestDivisor),
};
