import type { TypeCast } from 'libpg-query';
import type { Bound } from '@ballpark/core';
import { bindLiteral, constantText, expectOrderable, isTextLiteral } from '@ballpark/operators';
import { bindOperator, intervalLiteral, parseInterval, type Interval } from '../functions/index.js';
import { isInterval, lengthOf, partsOf } from '../functions/interval-values.js';
import type { Scope } from '../scope.js';
import { BEFORE_UNIT } from '../syntax/dialect.js';
import { unsupported } from '../syntax/errors.js';
import { bodyOf, lastNameOf } from '../syntax/tree.js';
import { bindExpr } from './bind.js';

function parsed(text: Bound, prefix = ''): Bound {
  if (!isTextLiteral(text))
    throw unsupported('A cast to INTERVAL of anything but fixed text', 'Write INTERVAL (n) DAY.');
  const [amount, unit] = constantText('INTERVAL', 'text', text).split(BEFORE_UNIT);
  return intervalLiteral(parseInterval(prefix + amount, unit));
}

export function bindIntervalCast({ arg, typeName }: TypeCast, scope: Scope): Bound {
  if (typeName?.typmods)
    throw unsupported('An interval with fields', "Write INTERVAL '1 day 2 hours'.");
  const joined = bodyOf('A_Expr', arg);
  // PostgreSQL's way to vary an interval is (n || ' days')::interval.
  if (joined && lastNameOf(joined.name) === '||') {
    const unit = parsed(bindExpr(joined.rexpr, scope), '1 ');
    return bindOperator('*', bindExpr(joined.lexpr, scope), unit);
  }
  const value = bindExpr(arg, scope);
  if (value.type.kind === 'null') return bindOperator('*', value, parsed(bindLiteral('1 day')));
  return isInterval(value) ? value : parsed(value);
}

/** The interval that an expression is, if it is the same for every row. */
export function fixedInterval(value: Bound): Interval | undefined {
  if (!isInterval(value)) return undefined;
  const parts = partsOf(value);
  const [months, days, micros] = [parts.months, parts.days, parts.micros].map((part) =>
    part.kind === 'literal' && part.value !== null ? Number(part.value) : NaN,
  );
  return Number.isNaN(months + days + micros) ? undefined : { months, days, micros };
}

/** What a value is ordered by, which for an interval is its length. */
export function orderOf(value: Bound): Bound {
  return isInterval(value) ? lengthOf(value) : value;
}

/** Checks that rows can be grouped by a value. */
export function expectKey(clause: string, value: Bound): Bound {
  if (isInterval(value)) throw unsupported(`${clause} with an interval`, 'Use its epoch().');
  return expectOrderable(clause, value);
}
