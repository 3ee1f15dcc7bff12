import { BINARY, INT32, isNested, isNumber, type Bound } from '@ballpark/core';
import {
  A_NUMBER,
  call,
  callNode,
  castNode,
  coerce,
  comparable,
  foldConstant,
  isTextLiteral,
} from '@ballpark/operators';
import { inMicros } from './building.js';
import { argument, byName, unsupported } from './definition.js';
import { bindLike } from './like.js';
import { A_REAL, TIMESTAMP } from './parameters.js';
import { bindFunction } from './scalars.js';

/** `owner` names the operator in messages. */
type Infix = (left: Bound, right: Bound, owner: string) => Bound;
type Prefix = (operand: Bound, owner: string) => Bound;

/** Quoted text takes the type of the other operand. */
function typedLike(operand: Bound, other: Bound): Bound {
  return isTextLiteral(operand) && other.type.kind !== 'null'
    ? coerce(operand, other.type)
    : operand;
}

function onNumbers(bind: (operands: Bound[]) => Bound): Infix {
  return (left, right, owner) => {
    const operands = [typedLike(left, right), typedLike(right, left)];
    return bind(operands.map((operand) => argument(owner, operand, A_NUMBER)));
  };
}

function arithmetic(name: string): Infix {
  return onNumbers((operands) => call(name, ...operands));
}

function viaFunction(name: string): Infix {
  return onNumbers((operands) => bindFunction(name, operands));
}

function kindsOf(left: Bound, right: Bound): string {
  return `${left.type.kind} ${right.type.kind}`;
}

const add: Infix = (left, right, owner) => {
  const kinds = kindsOf(left, right);
  if (kinds === 'date time' || kinds === 'time date') {
    return callNode('add', [inMicros(left), inMicros(right)], TIMESTAMP);
  }
  if (/^date (integer|null)$|^(integer|null) date$/.test(kinds)) return call('add', left, right);
  return arithmetic('add')(left, right, owner);
};

const subtract: Infix = (left, right, owner) => {
  const operands = [typedLike(left, right), typedLike(right, left)] as const;
  const kinds = kindsOf(...operands);
  if (/^date (date|integer|null)$|^null date$/.test(kinds)) return call('sub', ...operands);
  if (/^(date|timestamp|time) (date|timestamp|time)$/.test(kinds)) {
    throw unsupported(
      'The difference of two timestamps or times is an interval, which cannot be a value. ' +
        "Use date_diff('second', earlier, later).",
    );
  }
  return arithmetic('sub')(left, right, owner);
};

/** As in DuckDB, a condition compares with a number as 0 or 1. */
function counted(operand: Bound, other: Bound): Bound {
  const isCounted = operand.type.kind === 'boolean' && isNumber(other.type);
  return isCounted ? foldConstant(castNode(operand, INT32)) : operand;
}

function ordering(name: string): Infix {
  return (left, right, owner) =>
    call(name, ...comparable(owner, [counted(left, right), counted(right, left)]));
}

/** As in DuckDB, computed text is read as the other operand's type, but only to test equality. */
function parsedLike(operand: Bound, { type }: Bound): Bound {
  const isComputedText = operand.type.kind === 'string' && !isTextLiteral(operand);
  const isReadable = type.kind !== 'null' && !isNested(type);
  return isComputedText && isReadable ? castNode(operand, type) : operand;
}

function equality(name: string): Infix {
  return (left, right, owner) =>
    ordering(name)(parsedLike(left, right), parsedLike(right, left), owner);
}

const concatenate: Infix = (left, right) =>
  kindsOf(left, right) === 'binary binary'
    ? callNode('concat', [left, right], BINARY)
    : call('concat', left, right);

function like(ignoresCase: boolean): Infix {
  return (text, pattern) => bindLike(text, pattern, undefined, ignoresCase);
}

function negated(test: Infix): Infix {
  return (...operands) => call('not', test(...operands));
}

const INFIX = byName<Infix>({
  '+': add,
  '-': subtract,
  '*': arithmetic('mul'),
  '/': arithmetic('div'),
  '//': viaFunction('divide'),
  '%': arithmetic('mod'),
  '^ **': arithmetic('pow'),
  '= ==': equality('eq'),
  '<> !=': equality('ne'),
  '<': ordering('lt'),
  '<=': ordering('le'),
  '>': ordering('gt'),
  '>=': ordering('ge'),
  '||': concatenate,
  '~~': like(false),
  '!~~': negated(like(false)),
  '~~*': like(true),
  '!~~*': negated(like(true)),
  '^@': (text, start) => bindFunction('starts_with', [text, start]),
});

const PREFIX = byName<Prefix>({
  '+': (operand, owner) => argument(owner, operand, A_NUMBER),
  '-': (operand, owner) => call('neg', argument(owner, operand, A_NUMBER)),
  '@': (operand, owner) => call('abs', argument(owner, operand, A_NUMBER)),
  '|/': (operand, owner) => call('sqrt', argument(owner, operand, A_REAL)),
});

export function bindOperator(symbol: string, left: Bound | undefined, right: Bound): Bound {
  const owner = `The operator ${symbol}`;
  const result = left
    ? INFIX.get(symbol)?.(left, right, owner)
    : PREFIX.get(symbol)?.(right, owner);
  if (!result) throw unsupported(`${owner} is not supported.`);
  return foldConstant(result);
}
