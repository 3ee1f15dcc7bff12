import { Frame, partialsOf, rowRange } from '@ballpark/core';
import { combinedStage, meteredCombine } from '../runtime/combined-stage.js';
import { flowFrom } from '../runtime/flow.js';
import { INFERRED } from '../uncertainty/variants.js';
import { rowByRow, type NodeKind, type Plan, type PlanNode } from './plan.js';

/** Replaces the raw values of an earlier merge by their estimates. */
export interface InferNode extends PlanNode {
  readonly kind: 'infer';
}

export function inferNode(input: Plan): Plan {
  const { schema, isAppendOnly, primaryKey } = input;
  return isAppendOnly
    ? input
    : Object.freeze({ kind: 'infer', inputs: [input], schema, isAppendOnly, primaryKey });
}

export const inferKind: NodeKind<InferNode> = {
  rebuild: (_, [input]) => inferNode(input),
  prune: (node, needed) => ({ node, needs: [needed] }),
  lower: (node, { stageOf, openAccount }) =>
    flowFrom(
      node,
      combinedStage(
        [stageOf(node.inputs[0])],
        meteredCombine(openAccount(), ([raw]) => {
          const { pendingScale = 1, ...growth } = raw.growth;
          const log = partialsOf(raw).map((partial) => ({
            ...Frame.of(partial).vary(INFERRED, rowRange(0, partial.length)).toBatch(),
            variant: partial.variant,
            origin: partial.origin,
          }));
          return {
            log,
            growth: { ...growth, inflation: growth.inflation * pendingScale },
            uncertainty: raw.uncertainty,
          };
        }),
      ),
    ),
  describe: () => 'infer',
  behaviour: rowByRow,
};
