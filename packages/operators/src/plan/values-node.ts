import { of } from 'rxjs';
import {
  NO_GROWTH,
  type Batch,
  type NamedType,
  type PlanField,
  type Snapshot,
} from '@ballpark/core';
import { flowFrom } from '../runtime/flow.js';
import type { NodeKind, PlanNode } from './plan.js';

/** Rows that are written in the query itself. */
export interface ValuesNode extends PlanNode {
  readonly kind: 'values';
  readonly batch: Batch;
}

export function valuesNode(fields: readonly NamedType[], batch: Batch): ValuesNode {
  const schema = fields.map(({ name, type }): PlanField => ({ name, type, role: 'constant' }));
  const primaryKey = batch.length === 1 ? [] : undefined;
  return Object.freeze({
    kind: 'values',
    inputs: [],
    schema,
    isAppendOnly: true,
    primaryKey,
    batch,
  });
}

/** What a query without a table reads. */
export function oneRow(): ValuesNode {
  return valuesNode([], { length: 1, columns: new Map() });
}

export const valuesKind: NodeKind<ValuesNode> = {
  rebuild: (node) => node,
  prune: (node) => ({ node, needs: [] }),
  lower: (node) => {
    const snapshot: Snapshot = {
      log: [node.batch],
      count: 1,
      progress: 1,
      isFinal: true,
      growth: NO_GROWTH,
    };
    return flowFrom(node, { changes: of(null), isFinal: () => true, snapshot: () => snapshot });
  },
  describe: ({ batch }) => `values, ${batch.length} ${batch.length === 1 ? 'row' : 'rows'}`,
  behaviour: () => 'streams: its rows are there from the start',
};
