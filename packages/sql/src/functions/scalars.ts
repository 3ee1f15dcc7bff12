import { suggest, type Bound } from '@ballpark/core';
import { foldConstant } from '@ballpark/operators';
import { conditionals } from './conditionals.js';
import { dateParts } from './date-parts.js';
import { dates } from './dates.js';
import { byName, unsupported } from './definition.js';
import { numbers } from './numbers.js';
import { strings } from './strings.js';

const FUNCTIONS = byName(conditionals, dateParts, dates, numbers, strings);

export function bindFunction(name: string, args: readonly Bound[]): Bound {
  const bind = FUNCTIONS.get(name);
  if (bind) return foldConstant(bind(args, name));
  const hint = suggest(name, [...FUNCTIONS.keys()]);
  throw unsupported(`The function ${name}() is not supported.${hint}`);
}
