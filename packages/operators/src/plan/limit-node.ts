import { Frame, rowRange, type Growth, type PartialBatch } from '@ballpark/core';
import { flowFrom, withLink } from '../runtime/flow.js';
import { plainLink } from '../runtime/link.js';
import { replayedThrough } from '../runtime/replay.js';
import type { Sink } from '../runtime/stage.js';
import { unclustered } from './fields.js';
import type { NodeKind, Plan, PlanNode } from './plan.js';

export interface LimitNode extends PlanNode {
  readonly kind: 'limit';
  readonly count: number;
  readonly offset: number;
}

export function limitNode(input: Plan, count: number, offset: number): LimitNode {
  const [schema, { isAppendOnly, primaryKey }] = [unclustered(input.schema), input];
  return Object.freeze({
    kind: 'limit',
    inputs: [input],
    schema,
    isAppendOnly,
    primaryKey,
    count,
    offset,
  });
}

/** The growth of the `rows` rows that a limit of `most` has let through, and that have lost their origins. */
export function limitedGrowth(growth: Growth, rows: number, most: number): Growth {
  const expansion = rows > 0 ? Math.min(growth.expansion, most / rows) : growth.expansion;
  if (most === Infinity) return { ...growth, strata: undefined };
  // The totals that stay, as they will be once inferred, stand for as many fewer unseen groups.
  const { pendingScale = 1 } = growth;
  const inflation =
    Math.min(growth.inflation * pendingScale, Math.max(1, expansion)) / pendingScale;
  // A power fitted to these rows would know nothing of the limit.
  return { ...growth, expansion, inflation, strata: undefined, fittedRows: rows };
}

function limitingSink(node: LimitNode): Sink {
  const { count, offset } = node;
  const log: PartialBatch[] = [];
  const wanted = offset + count;
  let seen = 0;
  return {
    countInto: (tally) => tally.addLog(log),
    add: (batch) => {
      const [start, end] = [Math.max(0, offset - seen), Math.min(batch.length, wanted - seen)];
      if (start < end) log.push(Frame.of(batch).take(rowRange(start, end)).toBatch());
      seen += batch.length;
    },
    fullness: () => (seen >= wanted ? 1 : seen / wanted),
    read: ({ growth, uncertainty }) => ({
      uncertainty: replayedThrough(uncertainty, () => limitingSink(node)),
      log,
      growth: limitedGrowth(growth, Math.min(seen, wanted) - offset, count),
    }),
  };
}

export const limitKind: NodeKind<LimitNode> = {
  rebuild: (node, [input]) => limitNode(input, node.count, node.offset),
  prune: (node, needed) => ({ node, needs: [needed] }),
  keepsColumns: true,
  lower: (node, { lower, drain }) => {
    const rows = withLink(
      lower(node.inputs[0]),
      plainLink({ kind: 'head', count: node.offset + node.count }),
    );
    return flowFrom(
      node,
      drain(rows, () => limitingSink(node)),
    );
  },
  describe: ({ count, offset }) => `limit ${count}${offset > 0 ? ` offset ${offset}` : ''}`,
  memoryUser: ({ count }) => ({
    name: `the rows of limit ${count}`,
    advice: 'Keep fewer rows, select fewer columns',
  }),
  behaviour: ({ isAppendOnly }) =>
    isAppendOnly ? 'streams: it stops its input once it is full' : 'revises: its input does',
};
