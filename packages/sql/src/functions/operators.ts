import { BINARY, INT32, isNested, isNumber, type Bound } from '@ballpark/core';
import {
  A_NUMBER,
  A_STRING,
  AN_INTEGER,
  bindLiteral,
  call,
  callNode,
  castNode,
  coerce,
  comparable,
  constantText,
  foldConstant,
  integerNode,
  isTextLiteral,
} from '@ballpark/operators';
import { argument, byName, unsupported } from './definition.js';
import { intervalLiteral, isInterval, lengthOf } from './interval-values.js';
import { parseInterval } from './intervals.js';
import { bindLike } from './like.js';
import { onIntegers } from './numbers.js';
import { bindFunction } from './scalars.js';
import { addTime, multiplyTime, negateTime, subtractTime } from './time-operators.js';

/** `owner` names the operator in messages. */
type Infix = (left: Bound, right: Bound, owner: string) => Bound;
type Prefix = (operand: Bound, owner: string) => Bound;

function typedInterval(operand: Bound, other: Bound): Bound {
  if (!isTextLiteral(operand) || !isInterval(other)) return operand;
  return intervalLiteral(parseInterval(constantText('An interval', 'text', operand)));
}

/** Quoted text takes the type of the other operand, or is a timestamp beside an interval. */
function typedLike(operand: Bound, other: Bound): Bound {
  const isTyped = other.type.kind !== 'null' && !isInterval(other);
  return isTextLiteral(operand) && isTyped ? coerce(operand, other.type) : operand;
}

function onNumbers(bind: (operands: Bound[]) => Bound): Infix {
  return (left, right, owner) => {
    const operands = [typedLike(left, right), typedLike(right, left)];
    return bind(operands.map((operand) => argument(owner, operand, A_NUMBER)));
  };
}

function arithmetic(
  name: string,
  onTime?: (left: Bound, right: Bound) => Bound | undefined,
): Infix {
  const usual = onNumbers((operands) => call(name, ...operands));
  return (left, right, owner) =>
    onTime?.(typedLike(left, right), typedLike(right, left)) ?? usual(left, right, owner);
}

function bitwise(kernelName: string): Infix {
  return (left, right, owner) =>
    onIntegers(
      kernelName,
      [left, right].map((operand) => argument(owner, operand, AN_INTEGER)),
    );
}

/** What an operand is compared by. As in DuckDB, a condition beside a number is 0 or 1. */
function measured(operand: Bound, other: Bound): Bound {
  if (isInterval(operand) && isInterval(other)) return lengthOf(operand);
  const isCounted = operand.type.kind === 'boolean' && isNumber(other.type);
  return isCounted ? foldConstant(castNode(operand, INT32)) : operand;
}

function ordering(name: string): Infix {
  return (left, right, owner) => {
    const [first, second] = [typedInterval(left, right), typedInterval(right, left)];
    return call(name, ...comparable(owner, [measured(first, second), measured(second, first)]));
  };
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
  left.type.kind === 'binary' && right.type.kind === 'binary'
    ? callNode('concat', [left, right], BINARY)
    : call('concat', left, right);

function like(ignoresCase: boolean): Infix {
  return (text, pattern) => bindLike(text, pattern, undefined, ignoresCase);
}

function matching(name: string, options: string): Infix {
  return (text, pattern, owner) => {
    const args = [text, pattern].map((operand) => argument(owner, operand, A_STRING));
    return bindFunction(name, [...args, bindLiteral(options)]);
  };
}

function negated(test: Infix): Infix {
  return (...operands) => call('not', test(...operands));
}

const INFIX = byName<Infix>({
  '+': arithmetic('add', addTime),
  '-': arithmetic('sub', subtractTime),
  '*': arithmetic('mul', multiplyTime),
  '/': arithmetic('div'),
  '//': onNumbers((operands) => bindFunction('divide', operands)),
  '%': arithmetic('mod'),
  '^ **': arithmetic('pow'),
  '&': bitwise('bitAnd'),
  '|': bitwise('bitOr'),
  '#': bitwise('bitXor'),
  '>>': bitwise('shiftRight'),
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
  // DuckDB's `~` must match all of the text. `~*` is only PostgreSQL's, and may match a part.
  '~': matching('regexp_full_match', ''),
  '!~': negated(matching('regexp_full_match', '')),
  '~*': matching('regexp_matches', 'i'),
  '!~*': negated(matching('regexp_matches', 'i')),
  '^@': (text, start) => bindFunction('starts_with', [text, start]),
});

const PREFIX = byName<Prefix>({
  '+': (operand, owner) => argument(owner, operand, A_NUMBER),
  '-': (operand, owner) => negateTime(operand) ?? call('neg', argument(owner, operand, A_NUMBER)),
  '@': (operand, owner) => call('abs', argument(owner, operand, A_NUMBER)),
  '~': (operand, owner) => call('sub', integerNode(-1), argument(owner, operand, AN_INTEGER)),
});

export function bindOperator(symbol: string, left: Bound | undefined, right: Bound): Bound {
  const owner = `The operator ${symbol}`;
  const result = left
    ? INFIX.get(symbol)?.(left, right, owner)
    : PREFIX.get(symbol)?.(right, owner);
  if (!result) throw unsupported(`${owner} is not supported.`);
  return foldConstant(result);
}
