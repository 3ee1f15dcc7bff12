import { perCall, type Bound } from '@ballpark/core';
import { arithmetic } from './arithmetic.js';
import { binaryText } from './binary-text.js';
import { bits } from './bits.js';
import { casts } from './casts.js';
import { choices } from './choices.js';
import { comparisons } from './comparisons.js';
import { dateArithmetic } from './date-arithmetic.js';
import { dateParts } from './date-parts.js';
import { dateText } from './date-text.js';
import { logic } from './logic.js';
import { maths } from './maths.js';
import { membership } from './membership.js';
import { nested } from './nested.js';
import { patterns } from './patterns.js';
import { ranks } from './ranks.js';
import { regularExpressions } from './regular-expressions.js';
import { rounding } from './rounding.js';
import type { Kernel } from './scalar-function.js';
import { strings } from './strings.js';
import { subqueries } from './subqueries.js';
import { textEdits } from './text-edits.js';

const FUNCTIONS = new Map(
  [
    arithmetic,
    binaryText,
    bits,
    casts,
    choices,
    comparisons,
    dateArithmetic,
    dateParts,
    dateText,
    logic,
    maths,
    membership,
    nested,
    patterns,
    ranks,
    regularExpressions,
    rounding,
    strings,
    subqueries,
    textEdits,
  ].flatMap((family) => Object.entries(family)),
);

export function bindCall(name: string, args: readonly Bound[]): Bound {
  const bind = FUNCTIONS.get(name)?.bind;
  if (!bind) throw new Error(`no function is called ${name}`);
  return bind(name, args);
}

export function scalarFunction(name: string): Kernel {
  const found = FUNCTIONS.get(name);
  if (!found || !('emit' in found)) throw new Error(`no kernel is called ${name}`);
  return found;
}

/** Whether an expression may end the query on a row that a filter or a join would have dropped. */
export const mayFail: (expr: Bound) => boolean = perCall((expr) => {
  // A call without arguments is a placeholder, which has no kernel.
  if (expr.kind !== 'call' || expr.args.length === 0) return false;
  return scalarFunction(expr.name).mayFail?.(expr) === true || expr.args.some(mayFail);
});
