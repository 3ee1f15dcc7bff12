import { suggest, type Bound } from '@ballpark/core';
import { foldConstant } from '@ballpark/operators';
import { AGGREGATES } from './aggregates.js';
import { conditionals } from './conditionals.js';
import { dateArithmetic } from './date-arithmetic.js';
import { dateParts } from './date-parts.js';
import { dateText } from './date-text.js';
import { dates } from './dates.js';
import { byName, unsupported } from './definition.js';
import { lists } from './lists.js';
import { numbers } from './numbers.js';
import { regularExpressions } from './regular-expressions.js';
import { strings } from './strings.js';

const FUNCTIONS = byName(
  conditionals,
  dateArithmetic,
  dateParts,
  dateText,
  dates,
  lists,
  numbers,
  regularExpressions,
  strings,
);

export function bindFunction(name: string, args: readonly Bound[]): Bound {
  const bind = FUNCTIONS.get(name);
  if (bind) return foldConstant(bind(args, name));
  const hint = suggest(name, [...FUNCTIONS.keys(), ...AGGREGATES.keys()]);
  throw unsupported(`The function ${name}() is not supported.${hint}`);
}
