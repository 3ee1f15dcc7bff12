import type { Bound } from '@ballpark/core';

/** An expression over rows as one over their groups, if the keys that `keyFor` knows are all that it needs. */
export function overKeys(
  expr: Bound,
  keyFor: (part: Bound) => Bound | undefined,
): Bound | undefined {
  const key = keyFor(expr);
  if (key) return key;
  if (expr.kind !== 'call') return expr.kind === 'literal' ? expr : undefined;
  const args = expr.args.map((arg) => overKeys(arg, keyFor));
  return args.every((arg) => arg !== undefined) ? { ...expr, args } : undefined;
}
