import { BOOLEAN, type Bound } from '@ballpark/core';
import { A_STRING, bindLiteral, call, expectType, literalNode } from '@ballpark/operators';
import { isNullLiteral } from './building.js';

/** As in DuckDB, a pattern has no escape unless one is given. */
export function bindLike(
  text: Bound,
  pattern: Bound,
  escape: Bound | undefined,
  ignoresCase: boolean,
): Bound {
  const owner = ignoresCase ? 'ILIKE' : 'LIKE';
  const args = [text, pattern, escape ?? bindLiteral('')].map((arg) =>
    expectType(owner, arg, A_STRING),
  );
  if (args.some(isNullLiteral)) return literalNode(null, BOOLEAN);
  return call(ignoresCase ? 'ilike' : 'like', ...args);
}
