import {
  BallparkError,
  describeValue,
  invalidArgument,
  isInstant,
  isNumber,
  quote,
  suggest,
  type Bound,
  type BoundSortKey,
} from '@ballpark/core';
import { AGGREGATE_FUNCTIONS } from '../aggregates/functions.js';
import { typeMismatch } from '../binding/coerce.js';
import { usesFrame, WINDOW_FUNCTIONS, windowFunction } from './functions.js';
import { canMove } from './moving-aggregates.js';
import { isUnbounded, WHOLE_PARTITION, type WindowCall, type WindowFrame } from './window.js';

function checkFrame({ unit, start, end }: WindowFrame): void {
  for (const offset of [start, end]) {
    const isOffset = typeof offset === 'number' && !Number.isNaN(offset);
    if (isOffset && (unit === 'range' || Math.trunc(offset) === offset)) continue;
    const wanted = unit === 'rows' ? 'a whole number of rows' : 'a number';
    throw invalidArgument(`A frame's offset is ${wanted}, not ${describeValue(offset)}.`);
  }
  if (start === Infinity || end === -Infinity)
    throw invalidArgument('A frame cannot start after the last row, or end before the first.');
}

function arityError(name: string, wanted: string, args: readonly Bound[]): BallparkError {
  return invalidArgument(`${name}() takes ${wanted}, not ${args.length}.`);
}

function checkArity(name: string, [least, most]: readonly number[], args: readonly Bound[]): void {
  if (args.length >= least && args.length <= most) return;
  const count = least === most ? String(least) : `${least} to ${most}`;
  throw arityError(name, `${count} argument${most === 1 ? '' : 's'}`, args);
}

function bindAggregate(
  name: string,
  args: readonly Bound[],
  settings: unknown,
): Omit<WindowCall, 'frame'> {
  if (!Object.hasOwn(AGGREGATE_FUNCTIONS, name)) {
    const known = Object.keys({ ...WINDOW_FUNCTIONS, ...AGGREGATE_FUNCTIONS });
    throw invalidArgument(`Unknown window function ${quote(name)}.${suggest(name, known, 3)}`);
  }
  if (name === 'rowCount') checkArity(name, [0, 0], args);
  else if (name === 'count') checkArity(name, [1, 1], args);
  else if (name !== 'custom' && args.length === 0)
    throw arityError(name, 'at least 1 argument', args);
  const call = AGGREGATE_FUNCTIONS[name].bind(name, args, settings);
  // An aggregate does not count its arguments, but leaves out those that it has no use for.
  const used = call.args.length;
  if (call.settings === undefined && used < args.length) checkArity(name, [used, used], args);
  return call;
}

/** Checks a window function, or an aggregate over a frame. */
export function bindWindowCall(
  name: string,
  args: readonly Bound[],
  frame: WindowFrame,
  settings?: unknown,
): WindowCall {
  checkFrame(frame);
  const own = windowFunction(name);
  if (!own) return { ...bindAggregate(name, args, settings), frame };
  checkArity(name, own.arity, args);
  return { name, ...own.bind(name, args), frame };
}

function checkRangeKey(orderBy: readonly BoundSortKey[]): void {
  const owner = 'A range frame with an offset';
  if (orderBy.length !== 1)
    throw invalidArgument(`${owner} needs exactly one key to order by, not ${orderBy.length}.`);
  const [{ expr }] = orderBy;
  if (!isNumber(expr.type) && !isInstant(expr.type) && expr.type.kind !== 'time')
    throw typeMismatch(owner, 'a number, date or time to order by', expr);
}

/** Checks a call's frame against the order, which also decides whether it is the whole partition. */
export function withinOrder(call: WindowCall, orderBy: readonly BoundSortKey[]): WindowCall {
  if (!usesFrame(call)) return call;
  const { unit, start, end } = call.frame;
  const hasOffset = [start, end].some((offset) => Number.isFinite(offset) && offset !== 0);
  if (unit === 'range' && hasOffset) checkRangeKey(orderBy);
  if (isUnbounded(call.frame) || (unit === 'range' && orderBy.length === 0))
    return { ...call, frame: WHOLE_PARTITION };
  if (windowFunction(call.name) || canMove(call)) return call;
  throw new BallparkError(
    'UNSUPPORTED',
    `${call.name}() works over a whole partition, but not over a running or moving frame. ` +
      'Leave out the order and the frame.',
  );
}
