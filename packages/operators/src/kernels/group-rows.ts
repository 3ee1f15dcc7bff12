import {
  allocate,
  gather,
  gathered,
  isBytes,
  take,
  type ColumnView,
  type DataType,
} from '@ballpark/core';
import { isAscending } from './bounds.js';
import { mayTextFollow, textFollows } from './following-text.js';
import { groupDense } from './group-dense.js';
import { groupRuns } from './group-runs.js';
import { KeyTable, type Grouping } from './key-table.js';

function groupWithoutText(
  views: readonly ColumnView[],
  types: readonly DataType[],
  length: number,
): Grouping | undefined {
  if (!mayTextFollow(views, types)) return undefined;
  const isOther = (_: unknown, i: number): boolean => !isBytes(types[i]);
  const grouping = groupRows(views.filter(isOther), types.filter(isOther), length);
  const follows = (view: ColumnView): boolean => {
    const texts = gathered(view);
    return textFollows(texts, grouping, take(texts, grouping.firstRows));
  };
  const isProved = grouping.firstRows.length === length;
  return isProved || views.every((view, i) => isOther(view, i) || follows(view))
    ? grouping
    : undefined;
}

/** Groups one batch's rows, by hashing only if the keys allow nothing quicker. Groups come in any order. */
export function groupRows(
  views: readonly ColumnView[],
  types: readonly DataType[],
  length: number,
): Grouping {
  if (length === 0) return { groups: new Int32Array(0), firstRows: new Int32Array(0) };
  return (
    groupRuns(views, length) ??
    groupWithoutText(views, types, length) ??
    groupDense(views, types, length) ??
    new KeyTable(types).insert(views.map(gathered), length)
  );
}

/** The same groups, numbered in the order in which they first come. */
export function inOrderOfComing(grouping: Grouping): Grouping {
  const { groups } = grouping;
  if (isAscending(grouping.firstRows)) return grouping;
  const firstRows = grouping.firstRows.slice().sort();
  const numbers = allocate(Int32Array, firstRows.length);
  for (let i = 0; i < firstRows.length; i++) numbers[groups[firstRows[i]]] = i;
  return { groups: gather(numbers, groups), firstRows };
}
