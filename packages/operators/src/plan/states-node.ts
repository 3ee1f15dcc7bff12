import { tap, type Observable } from 'rxjs';
import type { Shape, Snapshot } from '@ballpark/core';
import { flowFrom } from '../runtime/flow.js';
import type { NodeKind, PlanNode } from './plan.js';

/** The states of another edf, which reach this plan through an RxJS operator. */
export interface StatesNode extends PlanNode {
  readonly kind: 'states';
  readonly snapshots: Observable<Snapshot>;
}

export function statesNode(
  { schema, isAppendOnly }: Shape,
  snapshots: Observable<Snapshot>,
): StatesNode {
  return Object.freeze({ kind: 'states', inputs: [], schema, isAppendOnly, snapshots });
}

export const statesKind: NodeKind<StatesNode> = {
  rebuild: (node) => node,
  prune: (node) => ({ node, needs: [] }),
  lower: (node) => {
    let latest: Snapshot;
    return flowFrom(node, {
      changes: node.snapshots.pipe(tap((snapshot) => (latest = snapshot))),
      isFinal: () => latest.isFinal,
      snapshot: () => latest,
    });
  },
  describe: () => 'states from an RxJS operator',
};
