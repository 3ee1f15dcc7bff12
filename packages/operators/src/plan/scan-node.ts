import {
  describeName,
  type Clustering,
  type NamedType,
  type Partition,
  type PlanField,
  type Table,
  type TaskScheduler,
} from '@ballpark/core';
import { inferClustering } from '../clustering/ranges.js';
import { flowFrom } from '../runtime/flow.js';
import { namesOf, type NodeKind, type PlanNode } from './plan.js';

/** Chooses where a scan of this many rows runs, unless the user has. */
export type DefaultScheduler = (rows: number) => TaskScheduler;

export interface ScanSource {
  readonly table: Table;
  readonly defaultScheduler: DefaultScheduler;
  /** Checked already. */
  readonly declared: Clustering | undefined;
}

export interface ScanNode extends PlanNode, ScanSource {
  readonly kind: 'scan';
  /** The positions of the table's partitions that may hold a row of the answer. */
  readonly kept: readonly number[];
}

function lazyClustering(
  { table, declared }: ScanSource,
  field: NamedType,
  kept: readonly number[],
): PlanField['clustering'] {
  let known: { readonly clustering: Clustering | undefined } | undefined;
  const find = (): Clustering | undefined => {
    const whole = declared?.column === field.name ? declared : inferClustering(table, field);
    if (kept.length === table.partitions.length) return whole;
    const isKept = new Set(kept);
    // A skipped partition adds nothing to any group, so no group waits for it.
    return (
      whole && {
        ...whole,
        ranges: new Map([...whole.ranges].filter(([partition]) => isKept.has(partition))),
      }
    );
  };
  return () => (known ??= { clustering: find() }).clustering;
}

export function scanNode(
  { table, defaultScheduler, declared }: ScanSource,
  kept: readonly number[] = table.partitions.map((_, i) => i),
  fields: readonly NamedType[] = table.fields,
): ScanNode {
  const source = { table, defaultScheduler, declared };
  const schema = fields.map(({ name, type }): PlanField => ({
    name,
    type,
    role: 'constant',
    clustering: lazyClustering(source, { name, type }, kept),
  }));
  const node = { kind: 'scan', inputs: [], schema, isAppendOnly: true, kept, ...source } as const;
  return Object.freeze({ ...node, fused: { scan: node, readsMore: false } });
}

export function partitionsOf({ table, kept }: ScanNode): Partition[] {
  return kept.map((i) => table.partitions[i]);
}

export function rowsIn(partitions: readonly Partition[]): number {
  return partitions.reduce((sum, partition) => sum + partition.numRows, 0);
}

function warningsOf({ table, schema }: ScanNode): string[] {
  return [...table.warnings, ...schema.flatMap(({ name }) => table.warningsAbout?.(name) ?? [])];
}

function describeRows(node: ScanNode): string {
  const { hasUnknownSize, hasEstimatedRows } = node.table;
  if (hasUnknownSize) return 'an unknown number of rows';
  return `${hasEstimatedRows ? 'about ' : ''}${rowsIn(partitionsOf(node))} rows`;
}

export const scanKind: NodeKind<ScanNode> = {
  rebuild: (node) => node,
  prune: (node, needed) => ({
    node: scanNode(
      node,
      node.kept,
      node.schema.filter(({ name }) => needed.includes(name)),
    ),
    needs: [],
  }),
  lower: (node, { warn }) => (warn(() => warningsOf(node)), flowFrom(node, node)),
  describe: (node) =>
    `scan ${node.table.label} [${namesOf(node.schema).map(describeName).join(', ')}], ` +
    `${node.kept.length} of ${node.table.partitions.length} partitions, ` +
    describeRows(node),
  behaviour: ({ table }) =>
    `streams: a partial for each ${table.isInOrder ? 'batch, in the order in which they come' : 'partition'}`,
};
