import type { SelectStmt } from 'libpg-query';
import type { Bound } from '@ballpark/core';
import { keeping, type Plan } from '@ballpark/operators';
import { aliasesBeside } from '../aliases.js';
import { bindCondition } from '../expressions/bind.js';
import {
  chained,
  lookupIn,
  NO_NAMES,
  rowScope,
  withAttachments,
  type Lookup,
  type Relation,
  type Scope,
} from '../scope.js';
import type { Result, Statement } from '../statement.js';
import { bodiesOf } from '../syntax/tree.js';
import { planFrom } from './from.js';
import { Grouping, isGrouped, ungroupedColumn } from './grouping.js';
import { bindOutput } from './output.js';
import { BoundTargets, targetsOf, type Target } from './targets.js';
import { bindFilter } from './where.js';
import { bindWindow } from './windows.js';

/** A scope, and the select list as it reads there. */
export interface Level {
  readonly scope: Scope;
  readonly targets: readonly Target[];
  readonly bound: BoundTargets;
}

/** A name is a column, or else an alias, or else something of an outer query's. */
export function rowLevel(
  statement: Statement,
  clause: string,
  from: Relation,
  targets: readonly Target[],
  outer: Lookup,
  window?: Scope['window'],
): Level {
  const bound = new BoundTargets(targets, () => scope);
  const names = lookupIn(from, chained(aliasesBeside(from, bound.aliases), outer));
  const plain = rowScope(statement, clause, names);
  const scope = window ? { ...plain, window } : plain;
  return { scope, targets, bound };
}

function groupLevel(
  rows: Level,
  grouping: Grouping,
  from: Relation,
  outer: Lookup,
  window: Scope['window'],
): Level {
  const ofColumn = (column: Bound, name: string): Bound => {
    const grouped = grouping.ofColumn(column);
    if (!grouped) throw ungroupedColumn(name);
    return grouped;
  };
  const bound = new BoundTargets(rows.targets, () => scope, ofColumn);
  const columns = lookupIn({ ...from, emptyTables: [] }, NO_NAMES);
  const others = lookupIn({ ...from, columns: [] }, chained(bound.aliases, outer));
  const scope: Scope = {
    ...rows.scope,
    attachments: [],
    find: (name) => {
      const column = columns.find(name);
      if (!column) return others.find(name);
      return (
        grouping.ofColumn(column) ?? bound.aliases.find(name) ?? ofColumn(column, name.join('.'))
      );
    },
    aggregate: (call) => grouping.aggregate(call),
    groupKey: (node) => grouping.keyOf(node),
    groupLevel: (keys) => grouping.levelOf(keys),
    window,
  };
  return { scope, targets: rows.targets, bound };
}

/** Binds what follows GROUP BY and HAVING. QUALIFY filters once all windows are computed. */
function bindRest(query: SelectStmt, level: Level): (plan: Plan) => Result {
  const { scope } = level;
  const output = bindOutput(query, level);
  const last = bodiesOf('WindowDef', query.windowClause).at(-1);
  const isQualify = last && scope.statement.script.keywordAt(last.location) === 'qualify';
  const conditions = (isQualify ? (last.partitionClause ?? []) : []).map((node) =>
    bindCondition(node, scope, 'QUALIFY'),
  );
  return (plan) => output(keeping(withAttachments(plan, scope), conditions));
}

export function planSelect(query: SelectStmt, statement: Statement, outer: Lookup): Result {
  const from = planFrom(query.fromClause ?? [], statement, outer);
  const targets = targetsOf(query.targetList, from, statement.script);
  const level = (clause: string, window?: Scope['window']): Level =>
    rowLevel(statement, clause, from, targets, outer, window);
  const declared = bodiesOf('WindowDef', query.windowClause);
  const window: Scope['window'] = (call, scope) => bindWindow(call, declared, scope);

  const filtered = bindFilter(query.whereClause, level('WHERE').scope, 'WHERE')(from.plan);
  if (!isGrouped(query)) return bindRest(query, level('a query without groups', window))(filtered);

  const rows = level('GROUP BY');
  const grouping = new Grouping(query.groupClause ?? [], from, rows);
  // A key may be an empty table's column, which hides an outer one.
  const around = query.groupClause ? chained(aliasesBeside(from, NO_NAMES), outer) : outer;
  const noWindow = rowScope(statement, 'HAVING', NO_NAMES).window;
  const having = bindFilter(
    query.havingClause,
    groupLevel(rows, grouping, from, around, noWindow).scope,
    'HAVING',
  );
  const rest = bindRest(query, groupLevel(rows, grouping, from, around, window));
  return rest(having(grouping.plan(filtered)));
}
