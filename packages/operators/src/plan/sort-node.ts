import {
  columnsOf,
  copyBatch,
  describeExpr,
  frameOf,
  type Batch,
  type BoundSortKey,
  type Schema,
} from '@ballpark/core';
import { EXACT, type Evaluation } from '../codegen/expression-loop.js';
import { listed } from '../memory/messages.js';
import type { Condense } from '../runtime/condensing-sink.js';
import { flowFrom, withLink } from '../runtime/flow.js';
import { plainLink } from '../runtime/link.js';
import { replayedThrough } from '../runtime/replay.js';
import type { Sink, SinkFactory } from '../runtime/stage.js';
import { sort, type SortStep } from '../steps/sort.js';
import { unclustered } from './fields.js';
import { limitedGrowth } from './limit-node.js';
import type { NodeKind, Plan, PlanNode } from './plan.js';

export interface SortNode extends PlanNode {
  readonly kind: 'sort';
  /** With none, the rows are only brought together in one partial. */
  readonly keys: readonly BoundSortKey[];
  /** How many of the first rows to keep. */
  readonly count: number;
}

export function sortNode(input: Plan, keys: readonly BoundSortKey[], count = Infinity): SortNode {
  const [schema, { primaryKey }] = [unclustered(input.schema), input];
  return Object.freeze({
    kind: 'sort',
    inputs: [input],
    schema,
    isAppendOnly: false,
    primaryKey,
    keys,
    count,
  });
}

// A top-k is cut back once it holds this many rows more than twice its size.
const SLACK_ROWS = 4096;

function sortingSink(schema: Schema, step: SortStep, evaluation: Evaluation): Sink {
  let batches: Batch[] = [];
  let held = 0;
  const sorted = (): Batch => {
    const batch = sort(frameOf(schema, batches), step, evaluation).toBatch();
    // A copy lets go of the text of the rows that were dropped.
    batches = [batch.length < held ? { ...batch, ...copyBatch(batch) } : batch];
    held = batch.length;
    return batches[0];
  };
  return {
    countInto: (tally) => tally.addLog(batches),
    add: (batch) => {
      batches.push(batch);
      held += batch.length;
      if (held > 2 * step.count + SLACK_ROWS) sorted();
    },
    read: ({ growth, uncertainty }) => ({
      log: [sorted()],
      growth: limitedGrowth(growth, held, step.count),
      uncertainty: replayedThrough(uncertainty, () => sortingSink(schema, step, evaluation)),
    }),
  };
}

export function describeKey({ expr, descending, nullsFirst }: BoundSortKey): string {
  return `${describeExpr(expr)}${descending ? ' desc' : ''}${nullsFirst ? ' nulls first' : ''}`;
}

export const sortKind: NodeKind<SortNode> = {
  rebuild: (node, [input]) => sortNode(input, node.keys, node.count),
  prune: (node, needed) => ({
    node,
    needs: [[...needed, ...node.keys.flatMap(({ expr }) => columnsOf(expr))]],
  }),
  expressions: ({ keys }) => keys.map(({ expr }) => expr),
  keepsColumns: true,
  lower: (node, { lower, drain }) => {
    const step: SortStep = { kind: 'sort', keys: node.keys, count: node.count };
    const input = lower(node.inputs[0]);
    const createSink: SinkFactory = (evaluation) => sortingSink(node.schema, step, evaluation);
    if (node.count === Infinity) return flowFrom(node, drain(input, createSink));
    const condense: Condense = (held) =>
      copyBatch(sort(frameOf(node.schema, held), step, EXACT).toBatch());
    return flowFrom(node, drain(withLink(input, plainLink(step)), createSink, condense));
  },
  describe: ({ keys, count }) =>
    keys.length === 0
      ? 'gather'
      : `${count < Infinity ? `top ${count}` : 'order'} by ${keys.map(describeKey).join(', ')}`,
  memoryUser: ({ keys, count }) => ({
    name: keys.length > 0 ? `the sort by ${listed(keys.map(describeKey))}` : 'the gathered groups',
    advice: `Filter first, select fewer columns, ${count < Infinity ? 'keep fewer rows' : 'add a limit'}`,
  }),
  behaviour: ({ keys }) =>
    keys.length === 0
      ? 'revises: any partition may add to any group'
      : 'revises: a new row may belong anywhere among the others',
};
