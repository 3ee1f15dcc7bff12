import {
  decimal,
  isExactNumber,
  MAX_PRECISION,
  rangeOf,
  ticksPerDay,
  toWhole,
  typeName,
  type BoundCall,
  type TypeOf,
} from '@ballpark/core';
import { required } from './emitters.js';
import type { ExpressionLoop } from './expression-loop.js';
import type { Value } from './value.js';

/** How far from 1970 a JavaScript `Date` reaches. */
export const MOST_DAYS = 100_000_000;

type Ranged = TypeOf<'integer' | 'decimal' | 'timestamp'>;

function boundsOf(type: Ranged): bigint[] {
  if (type.kind !== 'timestamp') return rangeOf(type);
  const [ofDate, ofInt64] = [BigInt(MOST_DAYS) * BigInt(ticksPerDay(type)), 2n ** 63n - 1n];
  const greatest = ofDate < ofInt64 ? ofDate : ofInt64;
  return [-greatest, greatest];
}

/** Code for whether the type can hold the value. */
export function fitsType(loop: ExpressionLoop, { code }: Value, type: Ranged): string {
  const [least, greatest] = boundsOf(type).map((bound) => loop.bind(toWhole(bound)));
  return `${code} >= ${least} && ${code} <= ${greatest}`;
}

/** Ends the query if a call's result overflows. Among numbers, only a `bigint` can. */
export function withinType(
  loop: ExpressionLoop,
  result: Value,
  input: Value,
  call: BoundCall,
): Value {
  const { type } = call;
  if (type.kind === 'timestamp') {
    const holds = fitsType(loop, result, type);
    return required(loop, result, {
      call,
      input,
      holds,
      complaint: `moves beyond ${typeName(type)}`,
    });
  }
  if (result.form !== 'bigint' || !isExactNumber(type)) return result;
  const roomiest = type.kind === 'decimal' ? (decimal(MAX_PRECISION, 0) as Ranged) : type;
  return required(loop, result, {
    call,
    input,
    holds: fitsType(loop, result, roomiest),
    complaint: `gives a result beyond ${typeName(type)}. Cast it to a wider type or to float64`,
  });
}
