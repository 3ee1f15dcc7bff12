import { describeName } from '@ballpark/core';
import { listed } from '../memory/messages.js';
import { flowFrom } from '../runtime/flow.js';
import { passesEventsOn } from './arrival.js';
import { namesOf, rowByRow, type NodeKind, type Plan, type PlanNode } from './plan.js';

/** A plan that several others read. It runs once, and its rows are kept for them. */
export interface SharedNode extends PlanNode {
  readonly kind: 'shared';
  /** The same in every copy that the optimizer makes of the node. */
  readonly token: object;
}

export function sharedNode(input: Plan, token: object = {}): SharedNode {
  const { schema, isAppendOnly, primaryKey } = input;
  return Object.freeze({
    kind: 'shared',
    inputs: [input],
    schema,
    isAppendOnly,
    primaryKey,
    token,
  });
}

/** Scans that run at the same time share their decoding anyway, without keeping any rows. Events may have no end. */
export function isWorthSharing(plan: Plan): boolean {
  if (passesEventsOn(plan)) return false;
  if (plan.kind === 'filter' || plan.kind === 'project')
    return plan.inputs[0].kind === 'shared' || isWorthSharing(plan.inputs[0]);
  return !['scan', 'shared', 'values'].includes(plan.kind);
}

export const sharedKind: NodeKind<SharedNode> = {
  rebuild: (node, [input]) => sharedNode(input, node.token),
  prune: (node, needed) => ({ node, needs: [needed] }),
  keepsColumns: true,
  lower: (node, { shared }) => flowFrom(node, shared(node.token, node.inputs[0])),
  describe: () => 'shared',
  memoryUser: ({ schema }) => ({
    name: `the rows of ${listed(namesOf(schema).map(describeName))} that the query uses more than once`,
    advice: 'Filter or aggregate them first',
  }),
  behaviour: rowByRow,
};
