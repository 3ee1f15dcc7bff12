import {
  columnsOf,
  identityOf,
  isPiece,
  perNode,
  type Partition,
  type Table,
  type Task,
} from '@ballpark/core';
import { connect } from '../binding/nodes.js';
import { restsOnEvents } from '../plan/arrival.js';
import { filterNode } from '../plan/filter-node.js';
import type { Plan } from '../plan/plan.js';
import { scanNode } from '../plan/scan-node.js';
import { Overturned } from '../runtime/revisions.js';
import type { FilterStep } from '../steps/filter.js';
import type { Parts } from './constant-partitions.js';
import { partsPassing } from './statistics-test.js';

const MOST_ROWS_NOT_WORTH_A_TEST = 2 ** 14;
const LEAST_SHARE_WORTH_OPENING = 1 / 4;
const SELECTIVE = 1 / 10;

/** For a task whose reader learns its own statistics: the parts that any of its branches may want. */
export function partsWantedBy(
  branches: Task['branches'],
): ((parts: Parts) => number[]) | undefined {
  const firsts = branches.map(([first]) => first);
  if (!firsts.every((step): step is FilterStep => step?.kind === 'filter')) return undefined;
  return (parts) =>
    partsPassing(
      parts,
      connect(
        'or',
        firsts.map(({ predicate }) => predicate),
      ),
    );
}

/**
 * Whether a filter rules out so many of a table's opened partitions that the rest had better be
 * opened too: a task costs several times as much as the footer that would make it needless.
 */
function paysToOpenAll({ partitions }: Table, kept: readonly number[]): boolean {
  const isUnopened = (partition: Partition): boolean =>
    isPiece(partition) && !!partition.isUnopened;
  const unopened = partitions.filter(isUnopened).length;
  if (unopened === 0) return false;
  const keptUnopened = kept.filter((i) => isUnopened(partitions[i])).length;
  // Only their folders' names can have ruled out any of those.
  const shareByFolders = keptUnopened / unopened;
  const shareByAll = (kept.length - keptUnopened) / (partitions.length - unopened);
  return shareByFolders >= LEAST_SHARE_WORTH_OPENING && shareByAll <= shareByFolders * SELECTIVE;
}

// The rule meets a filter again whenever another has moved it.
const answersFor = perNode((_: Table) => new Map<string, number[]>());

/** Leaves out the partitions whose statistics show that no row of theirs passes the filter. */
export function skipPartitions(node: Plan): Plan | undefined {
  const [scan] = node.inputs;
  if (node.kind !== 'filter' || scan.kind !== 'scan') return undefined;
  // A filter on columns that no event has shown yet looks false, until one does.
  if (restsOnEvents(scan)) return undefined;
  const { table } = scan;
  const columns = columnsOf(node.predicate);
  const isTiny =
    table.partitions.length === 1 && table.partitions[0].numRows <= MOST_ROWS_NOT_WORTH_A_TEST;
  if (columns.length > 0 && (isTiny || !columns.some((name) => table.statistics(name))))
    return undefined;
  const known = answersFor(table);
  const parts: Parts = {
    count: table.partitions.length,
    statistics: (name) => table.statistics(name),
  };
  const kept = known.get(identityOf(node.predicate)) ?? partsPassing(parts, node.predicate);
  known.set(identityOf(node.predicate), kept);
  if (paysToOpenAll(table, kept)) throw new Overturned(table);
  if (kept.length >= scan.kept.length) return undefined;
  return filterNode(scanNode(scan, kept, scan.schema), node.predicate);
}
