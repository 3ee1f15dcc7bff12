import {
  columnsOf,
  concatBatches,
  copyBatch,
  describeExpr,
  Frame,
  totalLength,
  type Batch,
  type BoundSortKey,
  type Schema,
} from '@ballpark/core';
import type { Evaluation } from '../codegen/expression-loop.js';
import { flowFrom, withStep } from '../runtime/flow.js';
import { cappedExpansion, type Sink } from '../runtime/stage.js';
import { runSteps } from '../steps/run-steps.js';
import type { SortStep } from '../steps/sort.js';
import type { NodeKind, Plan, PlanNode } from './plan.js';

export interface SortNode extends PlanNode {
  readonly kind: 'sort';
  readonly keys: readonly BoundSortKey[];
  /** How many of the first rows to keep. */
  readonly count: number;
}

export function sortNode(input: Plan, keys: readonly BoundSortKey[], count = Infinity): SortNode {
  const { schema } = input;
  return Object.freeze({ kind: 'sort', inputs: [input], schema, isAppendOnly: false, keys, count });
}

// A top-k is cut back once it holds this many rows more than twice its size.
const SLACK_ROWS = 4096;

function sortingSink(schema: Schema, step: SortStep, evaluation: Evaluation): Sink {
  let batches: Batch[] = [];
  let held = 0;
  const sorted = (): Batch => {
    const batch = runSteps(Frame.of(concatBatches(schema, batches)), [step], evaluation);
    // A copy lets go of the text of the rows that were dropped.
    batches = [batch.length < held ? copyBatch(batch) : batch];
    held = totalLength(batches);
    return batches[0];
  };
  return {
    add: (batch) => {
      batches.push(batch);
      held += batch.length;
      if (held > 2 * step.count + SLACK_ROWS) sorted();
    },
    read: ({ expansion }) => ({
      log: [sorted()],
      expansion: cappedExpansion(expansion, held, step.count),
    }),
  };
}

function describeKey({ expr, descending, nullsFirst }: BoundSortKey): string {
  return `${describeExpr(expr)}${descending ? ' desc' : ''}${nullsFirst ? ' nulls first' : ''}`;
}

export const sortKind: NodeKind<SortNode> = {
  rebuild: (node, [input]) => sortNode(input, node.keys, node.count),
  prune: (node, needed) => ({
    node,
    needs: [[...needed, ...node.keys.flatMap(({ expr }) => columnsOf(expr))]],
  }),
  lower: (node, { lower, drain }) => {
    const step: SortStep = { kind: 'sort', keys: node.keys, count: node.count };
    const input = lower(node.inputs[0]);
    const rows = node.count < Infinity ? withStep(input, step, node.schema) : input;
    return flowFrom(
      node,
      drain(rows, (evaluation) => sortingSink(node.schema, step, evaluation)),
    );
  },
  describe: ({ keys, count }) =>
    `${count < Infinity ? `top ${count}` : 'order'} by ${keys.map(describeKey).join(', ')}`,
};
