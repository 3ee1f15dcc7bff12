import { Frame, rowRange, type Batch, type NamedType, type PartialBatch } from '@ballpark/core';
import { EXACT } from '../codegen/expression-loop.js';
import { Conveyor } from '../runtime/conveyor.js';
import { flowFrom, isScanFeed, type Flow, type Lowering } from '../runtime/flow.js';
import type { Sink } from '../runtime/stage.js';
import { limitKind } from './limit-node.js';
import { rowByRow, type NodeKind, type Plan, type PlanNode } from './plan.js';
import { projectKind } from './project-node.js';

export interface RowReceiver {
  /** A run starts. What an earlier one has given no longer counts. */
  start(fields: readonly NamedType[]): void;
  add(batch: Batch): void;
}

/**
 * The root of a plan whose rows go to a receiver. It hands on and forgets the rows that come straight
 * from scans. All others are in memory anyway, and stay in its states.
 */
export interface OutputNode extends PlanNode {
  readonly kind: 'output';
  readonly receiver: RowReceiver;
}

export function outputNode(input: Plan, receiver: RowReceiver): OutputNode {
  const { schema, isAppendOnly } = input;
  return Object.freeze({ kind: 'output', inputs: [input], schema, isAppendOnly, receiver });
}

function handingSink(handOn: (batch: Batch) => void, count = Infinity, offset = 0): Sink {
  const log: PartialBatch[] = [];
  const wanted = offset + count;
  let seen = 0;
  return {
    add: (batch) => {
      const [start, end] = [Math.max(0, offset - seen), Math.min(batch.length, wanted - seen)];
      seen += batch.length;
      if (start >= end) return;
      const isWhole = end - start === batch.length;
      handOn(isWhole ? batch : Frame.of(batch).take(rowRange(start, end)).toBatch());
    },
    // Also without a limit: a sink that can be full is filled in file order, unless the user chose.
    fullness: () => (seen >= wanted ? 1 : seen / wanted),
    read: ({ growth }) => ({ log, growth }),
  };
}

/** A limit at the top, or under nothing but projections, hands on the rows that it would keep. */
function lowerInput(input: Plan, receiver: RowReceiver, lowering: Lowering): Flow {
  let projections: Conveyor | undefined;
  const handOn = (batch: Batch): void => {
    projections ??= new Conveyor(flow[0].links, EXACT, {});
    for (const partial of projections.carry({ batch, asides: [] }, {}, {}, false))
      receiver.add(partial);
  };
  const lower = (node: Plan): Flow => {
    if (node.kind === 'project') return projectKind.lower(node, { ...lowering, lower });
    if (node.kind !== 'limit') return lowering.lower(node);
    const handing = (): Sink => handingSink(handOn, node.count, node.offset);
    const drain: Lowering['drain'] = (rows, keeping) =>
      lowering.drain(rows, rows.every(isScanFeed) ? handing : keeping);
    return limitKind.lower(node, { ...lowering, drain });
  };
  const flow = lower(input);
  return flow;
}

function lowerOutput(node: OutputNode, lowering: Lowering): Flow {
  const { inputs, receiver } = node;
  receiver.start(node.schema);
  const flow = lowerInput(inputs[0], receiver, lowering);
  const scans = flow.filter(isScanFeed);
  if (scans.length === 0) return flow;
  const handed = lowering.drain(scans, () => handingSink((batch) => receiver.add(batch)));
  return [...flowFrom(node, handed), ...flow.filter((feed) => !isScanFeed(feed))];
}

export const outputKind: NodeKind<OutputNode> = {
  rebuild: (node, [input]) => outputNode(input, node.receiver),
  prune: (node, needed) => ({ node, needs: [needed] }),
  keepsColumns: true,
  lower: lowerOutput,
  describe: () => 'output',
  behaviour: rowByRow,
};
