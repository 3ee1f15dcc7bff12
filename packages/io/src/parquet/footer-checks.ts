import type { FileMetaData, RowGroup, SchemaElement } from 'hyparquet';
import { MOST_NESTING, tooDeep } from '../nested-limits.js';

// A list or a map takes two levels of the schema, and the root and the leaf one each.
const MOST_LEVELS = 2 * MOST_NESTING + 2;

function checkDepth(schema: readonly SchemaElement[]): void {
  const childrenLeft: number[] = [];
  for (const { num_children: children = 0 } of schema) {
    while (childrenLeft.at(-1) === 0) childrenLeft.pop();
    if (childrenLeft.length > 0) childrenLeft[childrenLeft.length - 1]--;
    if (!Number.isInteger(children)) throw new Error('a group has an impossible size');
    if (childrenLeft.push(Math.max(children, 0)) > MOST_LEVELS) throw tooDeep();
  }
}

/** Each row has a value or a null in every chunk. One is enough here, as the rest may go unread. */
function checkRows({ num_rows: rows, columns }: RowGroup): void {
  const isWhole = typeof rows === 'bigint' || Number.isInteger(rows);
  const holdsRows = columns.some(({ meta_data }) => !meta_data || meta_data.num_values >= rows);
  if (!isWhole || (columns.length > 0 && !holdsRows))
    throw new Error(`a row group has fewer values than its ${rows} rows`);
}

/** Comes before the schema is made into a tree, and before partitions are laid out by the rows. */
export function checkMetadata({ schema, row_groups }: FileMetaData): void {
  checkDepth(schema);
  row_groups.forEach(checkRows);
}
