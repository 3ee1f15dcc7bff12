import type { Node } from 'libpg-query';
import { columnOf, type Bound, type BoundLiteral } from '@ballpark/core';
import { oneRow, projectNode, unify, unionNode, valuesNode, type Plan } from '@ballpark/operators';
import { bindAll } from '../expressions/bind.js';
import { checkLimit } from '../limits.js';
import { rowScope, withAttachments, type Lookup } from '../scope.js';
import type { Result, Statement } from '../statement.js';
import { invalidSql } from '../syntax/errors.js';
import { bodyOf, locationOf } from '../syntax/tree.js';

interface Cells {
  readonly name: string;
  readonly cells: readonly Bound[];
}

function constantRows(columns: readonly Cells[]): Plan {
  const fields = columns.map(({ name, cells }) => ({ name, type: cells[0].type }));
  const stored = fields.map(({ name, type }, i) => {
    const values = columns[i].cells.map((cell) => (cell as BoundLiteral).value);
    return [name, columnOf(type, values)] as const;
  });
  return valuesNode(fields, { length: columns[0].cells.length, columns: new Map(stored) });
}

export function planValues(lists: readonly Node[], statement: Statement, outer: Lookup): Result {
  const rows = lists.map((list) => bodyOf('List', list)?.items ?? []);
  const uneven = rows.find((row) => row.length !== rows[0].length);
  if (uneven)
    throw statement.script.placed(
      invalidSql('The rows of VALUES differ in length.'),
      locationOf(uneven),
    );

  checkLimit('items', rows[0].length);
  const scopes = rows.map(() => rowScope(statement, 'VALUES', outer));
  const bound = rows.map((row, i) => bindAll(row, scopes[i]));
  const names = rows[0].map((_, i) => `col${i}`);
  const columns = names.map((name, i) => ({
    name: statement.names.fresh(name),
    cells: unify(
      'VALUES',
      bound.map((row) => row[i]),
    ),
  }));
  if (columns.every(({ cells }) => cells.every(({ kind }) => kind === 'literal')))
    return { names, plan: constantRows(columns) };

  checkLimit('items', rows.length);
  const computed = scopes.map((scope, row) =>
    projectNode(
      withAttachments(oneRow(), scope),
      columns.map(({ name, cells }) => ({ name, expr: cells[row] })),
    ),
  );
  return { names, plan: computed.length === 1 ? computed[0] : unionNode(computed) };
}
