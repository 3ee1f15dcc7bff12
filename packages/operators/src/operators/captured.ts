import { isObservable } from 'rxjs';
import { Expr, isRecord } from '@ballpark/core';

/**
 * A copy of an operator's argument, `depth` arrays or objects deep. Arguments are only read on
 * subscription, and by then the caller may have reused its own for another query.
 */
export function captured<Value>(value: Value, depth = 1): Value {
  if (depth === 0 || value instanceof Expr || isObservable(value)) return value;
  if (Array.isArray(value)) return value.map((item: unknown) => captured(item, depth - 1)) as Value;
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(([name, item]) => [name, captured(item, depth - 1)]);
  return Object.fromEntries(entries) as Value;
}
