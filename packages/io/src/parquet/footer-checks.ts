import type { SchemaElement } from 'hyparquet';
import { MOST_NESTING, tooDeep } from '../nested-limits.js';
import type { RowGroup, StatedChunk } from './row-groups.js';

// A list or a map takes two levels of the schema, and the root and the leaf one each.
const MOST_LEVELS = 2 * MOST_NESTING + 2;

/** Comes before the schema is made into a tree. */
export function checkDepth(schema: readonly SchemaElement[]): void {
  const childrenLeft: number[] = [];
  for (const { num_children: children = 0 } of schema) {
    while (childrenLeft.at(-1) === 0) childrenLeft.pop();
    if (childrenLeft.length > 0) childrenLeft[childrenLeft.length - 1]--;
    if (!Number.isInteger(children)) throw new Error('a group has an impossible size');
    if (childrenLeft.push(Math.max(children, 0)) > MOST_LEVELS) throw tooDeep();
  }
}

/** Comes before partitions are laid out by its rows. */
export function checkRowGroup(group: RowGroup, chunkCount: number): void {
  const { numRows } = group;
  if (group.chunkCount !== chunkCount) throw new Error('a row group does not match the schema');
  if (Number.isNaN(numRows)) throw new Error('a row group does not state its rows');
  // Each row has a value or a null in every chunk. One is enough here, as the rest may go unread.
  const holdsRows = ({ pages, isEncrypted }: StatedChunk): boolean =>
    isEncrypted ?? Number(pages?.valueCount) >= numRows;
  if (!group.findChunk(holdsRows))
    throw new Error(`a row group has fewer values than its ${numRows} rows`);
  if (!(numRows >= 0 && numRows < 2 ** 31)) throw new Error(`a row group has ${numRows} rows`);
}

/**
 * For a file whose total differs from its groups' rows. Some writers get the total wrong, so a group
 * is only refused if a flat column, which has one value for each row, contradicts it too.
 */
export function checkNoRowsAreLost(groups: readonly RowGroup[], flatChunk: number): void {
  for (const group of groups) {
    if (Number(group.chunk(flatChunk).pages?.valueCount) > group.numRows)
      throw new Error(`a row group has more values than its ${group.numRows} rows`);
  }
}
