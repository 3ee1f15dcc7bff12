import { BOOLEAN, invalidArgument, quote, type Bound } from '@ballpark/core';
import {
  A_STRING,
  bindLiteral,
  call,
  callNode,
  constantText,
  expectType,
  foldConstant,
  literalNode,
} from '@ballpark/operators';
import { isNullLiteral } from './building.js';

/** As in DuckDB, a pattern has no escape unless one is given. */
export function bindLike(
  text: Bound,
  pattern: Bound,
  escape: Bound | undefined,
  ignoresCase: boolean,
): Bound {
  const owner = ignoresCase ? 'ILIKE' : 'LIKE';
  const given = [text, pattern, escape ?? bindLiteral('')];
  const args = given.map((arg) => expectType(owner, arg, A_STRING));
  if (args.some(isNullLiteral)) return literalNode(null, BOOLEAN);
  const character = constantText(owner, 'escape', args[2]);
  if ([...character].length > 1) {
    throw invalidArgument(`The escape of ${owner} is one character, unlike ${quote(character)}.`);
  }
  const cased = ignoresCase ? args.map((arg) => call('lower', arg)) : args;
  if (pattern.kind === 'literal') return call('like', ...cased);
  return foldConstant(callNode('likeEach', cased, BOOLEAN));
}
