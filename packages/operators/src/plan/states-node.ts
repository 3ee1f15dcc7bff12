import { tap, type Observable } from 'rxjs';
import type { Shape, Snapshot, StateContents } from '@ballpark/core';
import { flowFrom } from '../runtime/flow.js';
import type { NodeKind, PlanNode } from './plan.js';

/** The states of one run of another edf, which reach this plan through an RxJS operator. */
export interface StatesNode extends PlanNode {
  readonly kind: 'states';
  readonly states: Observable<StateContents>;
}

export function statesNode(
  { schema, isAppendOnly, primaryKey }: Shape,
  states: Observable<StateContents>,
): StatesNode {
  return Object.freeze({ kind: 'states', inputs: [], schema, isAppendOnly, primaryKey, states });
}

export const statesKind: NodeKind<StatesNode> = {
  rebuild: (node) => node,
  prune: (node) => ({ node, needs: [] }),
  lower: (node, { warn }) => {
    let latest: Snapshot;
    const receive = ({ snapshot, warnings }: StateContents): void => {
      latest = snapshot;
      warn(warnings);
    };
    return flowFrom(node, {
      changes: node.states.pipe(tap(receive)),
      isFinal: () => latest.isFinal,
      snapshot: () => latest,
    });
  },
  describe: () => 'states from an RxJS operator',
  behaviour: ({ isAppendOnly }) =>
    `${isAppendOnly ? 'streams' : 'revises'}: the edf before the operator does`,
};
