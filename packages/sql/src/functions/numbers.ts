import { describeExpr, type Bound } from '@ballpark/core';
import {
  A_NUMBER,
  AN_INTEGER,
  call,
  callNode,
  integerNode,
  literalNode,
  unify,
} from '@ballpark/operators';
import { asDouble, doubleNode, engine, isNullLiteral } from './building.js';
import { takes, unsupported, type SqlFunction, type Table } from './definition.js';
import { A_REAL } from './parameters.js';

const sameName: SqlFunction = (args, name) => call(name, ...args);

/** To a number of places, which only for a float may differ from row to row. */
function rounding(engineName: string): SqlFunction {
  const bind: SqlFunction = ([value, places = integerNode(0)], name) => {
    if (isNullLiteral(places)) return literalNode(null, value.type);
    if (places.kind === 'literal') return call(engineName, value, places);
    if (value.type.kind === 'float') return callNode(engineName, [value, places], value.type);
    throw unsupported(
      `${name}() of an integer or decimal needs a constant number of places, ` +
        `not ${describeExpr(places)}.`,
    );
  };
  return takes([A_REAL, AN_INTEGER], bind, 1);
}

/** As in DuckDB, an integer's floor is a double. */
function toWholeNumber(engineName: string): SqlFunction {
  return takes([A_REAL], ([value]) =>
    value.type.kind === 'integer' ? asDouble(value) : call(engineName, value),
  );
}

/** As in DuckDB, this rounds only integers, and gives null for a divisor of zero. */
function divided(dividend: Bound, divisor: Bound): Bound {
  if (dividend.type.kind === 'integer' && divisor.type.kind === 'integer') {
    return call('wholeDiv', dividend, divisor);
  }
  return call('div', dividend, call('nullIf', divisor, integerNode(0)));
}

function flooredQuotient(dividend: Bound, divisor: Bound): Bound {
  return call('floor', call('div', asDouble(dividend), asDouble(divisor)));
}

function logarithm([first, second]: readonly Bound[]): Bound {
  if (!second) return call('log10', first);
  return call('div', call('log10', second), call('log10OfBase', first));
}

function timesConstant(factor: number): SqlFunction {
  return takes([A_REAL], ([value]) => call('mul', asDouble(value), doubleNode(factor)));
}

/** NaN equals itself here, and is above infinity. */
function sizeTest(comparison: string, bound: number): SqlFunction {
  return takes([A_REAL], ([value]) =>
    call(comparison, call('abs', asDouble(value)), doubleNode(bound)),
  );
}

export function onIntegers(kernelName: string, operands: readonly Bound[]): Bound {
  const alike = unify(kernelName, operands);
  return callNode(kernelName, alike, alike[0].type);
}

function greatestDivisor(operands: readonly Bound[]): Bound {
  return onIntegers(
    'gcd',
    operands.map((operand) => call('abs', operand)),
  );
}

function leastMultiple([left, right]: readonly Bound[]): Bound {
  const divisor = call('greatest', greatestDivisor([left, right]), integerNode(1));
  return call('abs', call('mul', divided(left, divisor), right));
}

export const numbers: Table<SqlFunction> = {
  'abs sign': takes([A_NUMBER], sameName),
  round: rounding('round'),
  trunc: rounding('trunc'),
  floor: toWholeNumber('floor'),
  'ceil ceiling': toWholeNumber('ceil'),
  mod: takes([A_NUMBER, A_NUMBER], engine('mod')),
  divide: takes([A_NUMBER, A_NUMBER], ([dividend, divisor]) => divided(dividend, divisor)),
  fdiv: takes([A_REAL, A_REAL], ([dividend, divisor]) => flooredQuotient(dividend, divisor)),
  fmod: takes([A_REAL, A_REAL], ([dividend, divisor]) =>
    call('sub', dividend, call('mul', divisor, flooredQuotient(dividend, divisor))),
  ),
  'pow power': takes([A_REAL, A_REAL], engine('pow')),
  'sqrt cbrt exp ln log2 log10': takes([A_REAL], sameName),
  log: takes([A_REAL, A_REAL], logarithm, 1),
  pi: takes([], () => doubleNode(Math.PI)),
  degrees: timesConstant(180 / Math.PI),
  radians: timesConstant(Math.PI / 180),
  'sin cos tan cot asin acos atan': takes([A_REAL], sameName),
  'sinh cosh tanh asinh acosh atanh': takes([A_REAL], sameName),
  atan2: takes([A_REAL, A_REAL], engine('atan2')),
  isnan: sizeTest('eq', NaN),
  isinf: sizeTest('eq', Infinity),
  isfinite: sizeTest('lt', Infinity),
  xor: takes([AN_INTEGER, AN_INTEGER], (operands) => onIntegers('bitXor', operands)),
  gcd: takes([AN_INTEGER, AN_INTEGER], greatestDivisor),
  lcm: takes([AN_INTEGER, AN_INTEGER], leastMultiple),
};
