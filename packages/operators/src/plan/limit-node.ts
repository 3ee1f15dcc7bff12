import { mapColumns, slice, type Batch } from '@ballpark/core';
import { flowFrom, withStep } from '../runtime/flow.js';
import { cappedExpansion, type Sink } from '../runtime/stage.js';
import type { NodeKind, Plan, PlanNode } from './plan.js';

export interface LimitNode extends PlanNode {
  readonly kind: 'limit';
  readonly count: number;
  readonly offset: number;
}

export function limitNode(input: Plan, count: number, offset: number): LimitNode {
  const { schema, isAppendOnly } = input;
  return Object.freeze({ kind: 'limit', inputs: [input], schema, isAppendOnly, count, offset });
}

function limitingSink({ count, offset }: LimitNode): Sink {
  const log: Batch[] = [];
  const wanted = offset + count;
  let seen = 0;
  return {
    add: (batch) => {
      const [start, end] = [Math.max(0, offset - seen), Math.min(batch.length, wanted - seen)];
      if (start < end)
        log.push(mapColumns(batch, end - start, (column) => slice(column, start, end)));
      seen += batch.length;
    },
    fullness: () => (seen >= wanted ? 1 : seen / wanted),
    read: ({ expansion }) => ({
      log,
      expansion: cappedExpansion(expansion, Math.min(seen, wanted) - offset, count),
    }),
  };
}

export const limitKind: NodeKind<LimitNode> = {
  rebuild: (node, [input]) => limitNode(input, node.count, node.offset),
  prune: (node, needed) => ({ node, needs: [needed] }),
  lower: (node, { lower, drain }) => {
    const count = node.offset + node.count;
    const rows = withStep(lower(node.inputs[0]), { kind: 'head', count }, node.schema);
    return flowFrom(
      node,
      drain(rows, () => limitingSink(node)),
    );
  },
  describe: ({ count, offset }) => `limit ${count}${offset > 0 ? ` offset ${offset}` : ''}`,
};
