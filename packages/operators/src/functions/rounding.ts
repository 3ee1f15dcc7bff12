import {
  decimal,
  describeExpr,
  INT128,
  INT64,
  invalidArgument,
  powerOfTen,
  roundHalfAway,
  scaleOf,
  type DataType,
} from '@ballpark/core';
import { expectType } from '../binding/coerce.js';
import { callNode, integerNode } from '../binding/nodes.js';
import { A_NUMBER } from '../binding/wanted.js';
import { strict } from '../codegen/emitters.js';
import {
  exactOperation,
  exactQuotient,
  floatValue,
  wholeConstant,
  type Rounding,
} from '../codegen/exact-numbers.js';
import { withinType } from '../codegen/ranges.js';
import { inForm } from '../codegen/value.js';
import type { FunctionFamily, ScalarFunction } from './scalar-function.js';

const MOST_PLACES = 308;

function toPlaces(round: (value: number) => number): (value: number, places: number) => number {
  return (value, places) => {
    const power = powerOfTen(Math.abs(places));
    const result = places < 0 ? round(value / power) * power : round(value * power) / power;
    return Number.isFinite(result) ? result : value;
  };
}

function roundedType(type: DataType, places: number): DataType {
  if (type.kind !== 'decimal') {
    // Rounding to tens can carry a value past the greatest of its type.
    if (type.kind !== 'integer' || places >= 0) return type;
    return type.bits < 64 ? INT64 : INT128;
  }
  const scale = Math.max(0, Math.min(type.scale, places));
  return decimal(type.precision - type.scale + scale + 1, scale);
}

function roundingTo(
  mode: Rounding,
  ofFloat: (value: number, places: number) => number,
): ScalarFunction {
  return {
    isMonotonic: true,
    bind: (name, [value, places = integerNode(0)]) => {
      const count = places.kind === 'literal' && places.type.kind === 'integer' && places.value;
      if (typeof count !== 'number' || Math.abs(count) > MOST_PLACES) {
        throw invalidArgument(
          `${name}() needs a whole number of places within ±${MOST_PLACES}, ` +
            `not ${describeExpr(places)}.`,
        );
      }
      const operand = expectType(`${name}()`, value, A_NUMBER);
      return callNode(name, [operand, places], roundedType(operand.type, count));
    },
    emit: strict(([value, placesValue], loop, call) => {
      const { args, type } = call;
      if (type.kind === 'float') {
        const count = inForm(placesValue, 'number');
        return floatValue(loop, loop.call(ofFloat, value.code, count), type);
      }
      const places = args[1].kind === 'literal' ? Number(args[1].value) : 0;
      const dropped = Math.max(0, scaleOf(args[0].type) - places);
      const steps = exactQuotient(loop, value, 10n ** BigInt(dropped), mode);
      if (places >= 0) return steps;
      const step = wholeConstant(loop, 10n ** BigInt(-places));
      return withinType(loop, exactOperation(loop, steps, '*', step), value, call);
    }),
  };
}

export const rounding: FunctionFamily = {
  round: roundingTo('nearest', toPlaces(roundHalfAway)),
  trunc: roundingTo('towardZero', toPlaces(Math.trunc)),
  floor: roundingTo('down', Math.floor),
  ceil: roundingTo('up', Math.ceil),
};
