import { tap, type Observable } from 'rxjs';
import type { Shape, StateContents } from '@ballpark/core';
import { flowFrom } from '../runtime/flow.js';
import type { NodeKind, Plan, PlanNode } from './plan.js';

export interface RunShape extends Shape {
  /** It rests on a stream that has shown no value yet. */
  readonly isSilent?: boolean | undefined;
}

/** The states of one run of another edf, which reach this plan through an RxJS operator. */
export interface StatesNode extends PlanNode, Pick<RunShape, 'isSilent'> {
  readonly kind: 'states';
  readonly states: Observable<StateContents>;
  /** For `explain`: the plan behind the states, if it is ours that a stop stands in front of. */
  readonly stopped?: { readonly description: string; readonly plan: Plan };
}

export function statesNode(
  { schema, isAppendOnly, primaryKey, isModelled, isLive, isSilent }: RunShape,
  states: Observable<StateContents>,
): StatesNode {
  return Object.freeze({
    kind: 'states',
    inputs: [],
    schema,
    isAppendOnly,
    primaryKey,
    isModelled,
    isLive,
    isSilent,
    states,
  });
}

export const statesKind: NodeKind<StatesNode> = {
  rebuild: (node) => node,
  prune: (node) => ({ node, needs: [] }),
  lower: (node, { warn, openAccount }) => {
    let latest: StateContents;
    const account = openAccount();
    const receive = (contents: StateContents): void => {
      latest = contents;
      account.hold((tally) => tally.addLog(contents.snapshot.log));
    };
    warn(() => latest?.warnings ?? []);
    return flowFrom(node, {
      changes: node.states.pipe(tap(receive)),
      isFinal: () => latest.snapshot.isFinal,
      snapshot: () => latest.snapshot,
    });
  },
  describe: ({ stopped }) => stopped?.description ?? 'states from an RxJS operator',
  memoryUser: () => ({
    name: 'the rows that come through an RxJS operator or a stop',
    advice: 'Filter or aggregate before it',
  }),
  behaviour: ({ isAppendOnly }) =>
    `${isAppendOnly ? 'streams' : 'revises'}: the edf before the operator does`,
};
