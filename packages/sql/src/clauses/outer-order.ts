import type { Node, ResTarget, SelectStmt, SortBy } from 'libpg-query';
import { named } from '../names.js';
import { withAttachments, type Lookup } from '../scope.js';
import type { Result, Statement } from '../statement.js';
import type { Script } from '../syntax/script.js';
import { bodiesOf, bodyOf, stringsOf } from '../syntax/tree.js';
import { relationOf } from './from.js';
import { bindOutput } from './output.js';
import { rowLevel } from './select.js';
import { bareNameOf } from './targets.js';

function selectListsOf({ larg, rarg, targetList }: SelectStmt): ResTarget[][] {
  return larg && rarg ? [larg, rarg].flatMap(selectListsOf) : [bodiesOf('ResTarget', targetList)];
}

function ownNameOf({ name, val }: ResTarget): string | undefined {
  return name ?? stringsOf(bodyOf('ColumnRef', val)?.fields).at(-1);
}

/** ORDER BY may name a column as any side of a set operation wrote it. */
function withOrdinal(key: SortBy, query: SelectStmt, { names }: Result, script: Script): SortBy {
  const node = key.node as Node;
  const name = bareNameOf(node, script)?.toLowerCase();
  if ('A_Const' in node || (name && named(names, name, String).length > 0)) return key;
  const isMeant = (target: ResTarget): boolean =>
    (name !== undefined && ownNameOf(target)?.toLowerCase() === name) ||
    script.signatureOf(target.val ?? {}) === script.signatureOf(node);
  const place = selectListsOf(query)
    .filter((list) => list.length === names.length)
    .map((list) => list.findIndex(isMeant))
    .find((found) => found >= 0);
  return place === undefined ? key : { ...key, node: { A_Const: { ival: { ival: place + 1 } } } };
}

/** The ORDER BY and LIMIT that follow VALUES or a set operation. */
export function ordered(
  result: Result,
  query: SelectStmt,
  statement: Statement,
  outer: Lookup,
): Result {
  if (!(query.sortClause ?? query.limitCount ?? query.limitOffset)) return result;
  const from = relationOf(result, undefined, statement);
  const targets = from.columns.map(({ name, expr }) => ({
    name,
    value: expr,
    isAliased: false,
    location: undefined,
  }));
  const level = rowLevel(statement, 'this ORDER BY', from, targets, outer);
  const sortClause = bodiesOf('SortBy', query.sortClause).map((key) => ({
    SortBy: withOrdinal(key, query, result, statement.script),
  }));
  return bindOutput({ ...query, sortClause }, level)(withAttachments(from.plan, level.scope));
}
