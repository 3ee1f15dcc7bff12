import {
  BallparkError,
  commonType,
  decimal,
  describeExpr,
  FLOAT64,
  INT128,
  INT64,
  MAX_PRECISION,
  precisionOf,
  scaleOf,
  type Bound,
  type DataType,
  type TypeOf,
} from '@ballpark/core';
import { coerce, expectType, unify } from '../binding/coerce.js';
import { callNode, literalNode } from '../binding/nodes.js';
import { A_NUMBER } from '../binding/wanted.js';
import { strict, type Emitter, type StrictEmitter } from '../codegen/emitters.js';
import { exactOperation, floatValue } from '../codegen/exact-numbers.js';
import { withinType } from '../codegen/ranges.js';
import { commonForm, flag, inForm } from '../codegen/value.js';
import { bindDayArithmetic } from './date-arithmetic.js';
import type { Binder, FunctionFamily } from './scalar-function.js';

type Exact = TypeOf<'integer' | 'decimal'>;

function numbers(name: string, args: readonly Bound[]): Bound[] {
  return args.map((arg) => expectType(`${name}()`, arg, A_NUMBER));
}

/** Integers are computed in 64 bits, or in 128 if an operand needs them. */
function roomyType(type: DataType): DataType {
  if (type.kind === 'decimal') return decimal(type.precision + 1, type.scale);
  if (type.kind !== 'integer') return type;
  return type.bits === 128 || (type.bits === 64 && !type.signed) ? INT128 : INT64;
}

const bindAdditive: Binder = (name, args) => {
  const days = bindDayArithmetic(name, args);
  if (days) return days;
  const operands = unify(`${name}()`, numbers(name, args));
  return callNode(name, operands, roomyType(operands[0].type));
};

const bindProduct: Binder = (name, args) => {
  const operands = numbers(name, args);
  const common = commonType(operands[0].type, operands[1].type) as DataType;
  if (common.kind !== 'decimal') return callNode(name, unify(name, operands), roomyType(common));
  const [left, right] = operands.map((operand) => operand.type as Exact);
  const scale = scaleOf(left) + scaleOf(right);
  if (scale > MAX_PRECISION) {
    throw new BallparkError(
      'TYPE_MISMATCH',
      `The product of ${operands.map(describeExpr).join(' and ')} has ${scale} decimal places, ` +
        `and ${MAX_PRECISION} is the most. Round a factor, or cast it to float64.`,
    );
  }
  return callNode(name, operands, decimal(precisionOf(left) + precisionOf(right), scale));
};

const bindQuotient: Binder = (name, args) => {
  const operands = numbers(name, args);
  const common = commonType(operands[0].type, operands[1].type) as DataType;
  const type = common.kind === 'float' ? common : FLOAT64;
  const floats = operands.map((operand) => coerce(operand, type));
  return callNode(name, floats, type);
};

function operation(operator: '+' | '-' | '*'): Emitter {
  return strict(([left, right], loop, call) =>
    call.type.kind === 'float'
      ? floatValue(loop, `${left.code} ${operator} ${right.code}`, call.type)
      : withinType(loop, exactOperation(loop, left, operator, right), left, call),
  );
}

/** A division of whole numbers, which gives null for a divisor of zero. */
function wholeDivision(resultOf: (dividend: string, divisor: string) => string): StrictEmitter {
  return (operands, loop) => {
    const form = commonForm(operands);
    const [a, b] = operands.map((operand) => inForm(operand, form));
    const zero = form === 'bigint' ? '0n' : '0';
    const valid = loop.define(flag(`${b} !== ${zero}`));
    return { ...loop.value(form, `${valid} ? ${resultOf(a, b)} + ${zero} : ${zero}`), valid };
  };
}

const emitRemainder: Emitter = strict((operands, loop, call) =>
  call.type.kind === 'float'
    ? floatValue(loop, `${operands[0].code} % ${operands[1].code}`, call.type)
    : wholeDivision((a, b) => `${a} % ${b}`)(operands, loop, call),
);

function bindUnary(resultOf: (type: DataType) => DataType): Binder {
  return (name, args) => {
    const [operand] = numbers(name, args);
    return callNode(name, [operand], resultOf(operand.type));
  };
}

export const arithmetic: FunctionFamily = {
  add: { bind: bindAdditive, emit: operation('+') },
  sub: { bind: bindAdditive, emit: operation('-') },
  mul: { bind: bindProduct, emit: operation('*') },
  div: {
    bind: bindQuotient,
    emit: strict(([a, b], loop, call) => floatValue(loop, `${a.code} / ${b.code}`, call.type)),
  },
  mod: {
    bind: (name, args) => {
      const operands = unify('mod()', numbers(name, args));
      return callNode(name, operands, operands[0].type);
    },
    emit: emitRemainder,
  },
  /** The quotient of two integers, rounded toward zero. */
  wholeDiv: {
    bind: (name, args) => {
      const operands = unify(`${name}()`, args);
      return callNode(name, operands, roomyType(operands[0].type));
    },
    emit: strict(wholeDivision((a, b) => `(${a} - ${a} % ${b}) / ${b}`)),
  },
  neg: { bind: (name, args) => bindProduct('mul', [...numbers(name, args), MINUS_ONE]) },
  abs: {
    bind: bindUnary(roomyType),
    emit: strict(([value], loop, call) => {
      const { form, code } = value;
      const size = form === 'bigint' ? `${code} < 0n ? -${code} : ${code}` : `Math.abs(${code})`;
      return withinType(loop, loop.value(form, size), value, call);
    }),
  },
  sign: {
    bind: bindUnary(() => INT8),
    emit: strict(([{ code }], loop) =>
      loop.value('number', `${flag(`${code} > 0`)} - ${flag(`${code} < 0`)}`),
    ),
  },
};

const INT8: DataType = { kind: 'integer', bits: 8, signed: true };
const MINUS_ONE = literalNode(-1, INT8);
