import {
  describeName,
  type Partition,
  type Schema,
  type Table,
  type TaskScheduler,
} from '@ballpark/core';
import { namesOf, type NodeKind, type PlanNode } from './plan.js';

/** Chooses where a scan of this many rows runs, unless the user has. */
export type DefaultScheduler = (rows: number) => TaskScheduler;

export interface ScanNode extends PlanNode {
  readonly kind: 'scan';
  readonly table: Table;
  /** The positions of the table's partitions that may hold a row of the answer. */
  readonly kept: readonly number[];
  readonly defaultScheduler: DefaultScheduler;
}

export function scanNode(table: Table, defaultScheduler: DefaultScheduler): ScanNode {
  const schema: Schema = table.fields.map(({ name, type }) => ({ name, type, role: 'constant' }));
  const kept = table.partitions.map((_, i) => i);
  return Object.freeze({
    kind: 'scan',
    inputs: [],
    schema,
    isAppendOnly: true,
    table,
    kept,
    defaultScheduler,
  });
}

export function partitionsOf({ table, kept }: ScanNode): Partition[] {
  return kept.map((i) => table.partitions[i]);
}

export function rowsIn(partitions: readonly Partition[]): number {
  return partitions.reduce((sum, partition) => sum + partition.numRows, 0);
}

export const scanKind: NodeKind<ScanNode> = {
  rebuild: (node) => node,
  prune: (node, needed) => ({
    node: Object.freeze({
      ...node,
      schema: node.schema.filter(({ name }) => needed.includes(name)),
    }),
    needs: [],
  }),
  lower: (node) => ({ head: node, steps: [], schema: node.schema, isAppendOnly: true }),
  describe: (node) =>
    `scan ${node.table.label} [${namesOf(node.schema).map(describeName).join(', ')}], ` +
    `${node.kept.length} of ${node.table.partitions.length} partitions, ` +
    `${rowsIn(partitionsOf(node))} rows`,
};
