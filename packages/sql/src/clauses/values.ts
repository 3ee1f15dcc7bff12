import type { Node } from 'libpg-query';
import { columnOf, type BoundLiteral } from '@ballpark/core';
import { unify, valuesNode } from '@ballpark/operators';
import { bindFixed } from '../expressions/bind.js';
import type { Result, Statement } from '../statement.js';
import { invalidSql } from '../syntax/errors.js';
import { bodyOf, locationOf } from '../syntax/tree.js';

export function planValues(lists: readonly Node[], statement: Statement): Result {
  const rows = lists.map((list) => bodyOf('List', list)?.items ?? []);
  const uneven = rows.find((row) => row.length !== rows[0].length);
  if (uneven)
    throw statement.script.placed(
      invalidSql('The rows of VALUES differ in length.'),
      locationOf(uneven),
    );

  const names = rows[0].map((_, i) => `col${i}`);
  const columns = names.map((name, i) => {
    const cells = unify(
      'VALUES',
      rows.map((row) => bindFixed(row[i], statement, 'VALUES')),
    ) as BoundLiteral[];
    const { type } = cells[0];
    return {
      name: statement.names.fresh(name),
      type,
      column: columnOf(
        type,
        cells.map(({ value }) => value),
      ),
    };
  });
  const batch = {
    length: rows.length,
    columns: new Map(columns.map(({ name, column }) => [name, column])),
  };
  return { names, plan: valuesNode(columns, batch) };
}
