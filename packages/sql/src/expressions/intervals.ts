import type { Node, TypeCast } from 'libpg-query';
import type { BallparkError, Bound } from '@ballpark/core';
import { AN_INTEGER, bindLiteral, call, constantText, expectType } from '@ballpark/operators';
import { bindShift, parseInterval, type Interval } from '../functions/index.js';
import type { Scope } from '../scope.js';
import { unsupported } from '../syntax/errors.js';
import { bodyOf, lastNameOf, locationOf } from '../syntax/tree.js';
import { bindExpr } from './bind.js';

/** An interval times a whole number. There is no such type, so it is found in the parse tree. */
export interface IntervalTerm {
  readonly interval: Interval;
  readonly times: Bound;
}

export function strayInterval(): BallparkError {
  return unsupported(
    'An interval as a value',
    'Add it to a date or a timestamp, or use date_diff.',
  );
}

export function multiplied(terms: readonly IntervalTerm[], factor: Bound): IntervalTerm[] {
  const whole = expectType('A multiple of an interval', factor, AN_INTEGER);
  return terms.map(({ interval, times }) => ({ interval, times: call('mul', times, whole) }));
}

export function negated(terms: readonly IntervalTerm[]): IntervalTerm[] {
  return multiplied(terms, bindLiteral(-1));
}

function termOfCast({ arg, typeName }: TypeCast, scope: Scope): IntervalTerm {
  if (typeName?.typmods)
    throw unsupported('An interval with fields', "Write INTERVAL '1 day 2 hours'.");
  const textOf = (node: Node | undefined): string =>
    constantText('INTERVAL', 'text', bindExpr(node, scope));
  const joined = bodyOf('A_Expr', arg);
  // PostgreSQL's way to vary an interval is (n || ' days')::interval.
  if (joined && lastNameOf(joined.name) === '||') {
    const unit = {
      interval: parseInterval(`1 ${textOf(joined.rexpr).trim()}`),
      times: bindLiteral(1),
    };
    return multiplied([unit], bindExpr(joined.lexpr, scope))[0];
  }
  return { interval: parseInterval(textOf(arg)), times: bindLiteral(1) };
}

/** The intervals that an expression adds up, if that is all that it does. */
export function intervalsIn(node: Node | undefined, scope: Scope): IntervalTerm[] | undefined {
  const cast = bodyOf('TypeCast', node);
  if (cast && lastNameOf(cast.typeName?.names) === 'interval')
    return [scope.statement.script.at(locationOf(node), () => termOfCast(cast, scope))];

  const { lexpr, rexpr, name } = bodyOf('A_Expr', node) ?? {};
  const symbol = lastNameOf(name);
  if (!['*', '+', '-'].includes(symbol)) return undefined;
  const right = intervalsIn(rexpr, scope);
  if (symbol === '*') {
    const terms = right ?? intervalsIn(lexpr, scope);
    return terms && multiplied(terms, bindExpr(right ? lexpr : rexpr, scope));
  }
  const left = right && (lexpr ? intervalsIn(lexpr, scope) : []);
  return right && left && [...left, ...(symbol === '-' ? negated(right) : right)];
}

/** The one interval that constant terms come to. */
export function fixedInterval(terms: readonly IntervalTerm[]): Interval | undefined {
  const factors = terms.map(({ times }) => (times.kind === 'literal' ? times.value : null));
  if (factors.includes(null)) return undefined;
  const total = (part: keyof Interval): number =>
    terms.reduce((sum, { interval }, i) => sum + interval[part] * Number(factors[i]), 0);
  return { months: total('months'), days: total('days'), micros: total('micros') };
}

export function shifted(instant: Bound, terms: readonly IntervalTerm[]): Bound {
  const fixed = fixedInterval(terms);
  if (fixed) return bindShift(instant, fixed, bindLiteral(1));
  return terms.reduce((moved, { interval, times }) => bindShift(moved, interval, times), instant);
}
