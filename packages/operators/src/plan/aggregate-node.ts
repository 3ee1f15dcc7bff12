import {
  columnsOf,
  describeExpr,
  describeName,
  identityOf,
  type Column,
  type Field,
  type NamedBound,
} from '@ballpark/core';
import type { AccumulatorSpec } from '../aggregates/accumulator.js';
import { AGGREGATE_FUNCTIONS, type AggregateCall } from '../aggregates/functions.js';
import { GroupMerger } from '../aggregates/group-merger.js';
import { roleOf } from '../binding/bind.js';
import { flowFrom, withStep } from '../runtime/flow.js';
import type { Sink } from '../runtime/stage.js';
import type { PartialAggregateStep } from '../steps/partial-aggregate.js';
import type { NodeKind, Plan, PlanNode } from './plan.js';
import { describeOutput } from './project-node.js';

export interface NamedAggregate {
  readonly name: string;
  readonly call: AggregateCall;
}

export interface AggregateNode extends PlanNode {
  readonly kind: 'aggregate';
  readonly keys: readonly NamedBound[];
  readonly aggregates: readonly NamedAggregate[];
}

export function aggregateNode(
  input: Plan,
  keys: readonly NamedBound[],
  aggregates: readonly NamedAggregate[],
): AggregateNode {
  const schema = [
    ...keys.map(({ name, expr }): Field => ({
      name,
      type: expr.type,
      role: roleOf(expr, input.schema),
    })),
    ...aggregates.map(({ name, call }): Field => ({ name, type: call.type, role: 'estimate' })),
  ];
  return Object.freeze({
    kind: 'aggregate',
    inputs: [input],
    schema,
    isAppendOnly: false,
    keys,
    aggregates,
  });
}

/** The distinct accumulators that the aggregates need, and the positions of each one's among them. */
function shareAccumulators(node: AggregateNode): [AccumulatorSpec[], number[][]] {
  const specs: AccumulatorSpec[] = [];
  const positions = new Map<string, number>();
  const positionOf = (spec: AccumulatorSpec): number => {
    const identity = `${spec.kind}(${spec.args.map(identityOf).join()})`;
    if (!positions.has(identity)) positions.set(identity, specs.push(spec) - 1);
    return positions.get(identity) as number;
  };
  const needs = node.aggregates.map(({ call }) => AGGREGATE_FUNCTIONS[call.name].needs(call.args));
  return [specs, needs.map((needed) => needed.map(positionOf))];
}

function inferringSink(node: AggregateNode, step: PartialAggregateStep, needs: number[][]): Sink {
  const merger = new GroupMerger(step);
  return {
    add: (partial) => merger.add(partial),
    read: ({ expansion }) => {
      const { length, keys, states } = merger.read();
      const columns = new Map<string, Column>(node.keys.map(({ name }, i) => [name, keys[i]]));
      node.aggregates.forEach(({ name, call }, i) => {
        const state = needs[i].flatMap((position) => states[position]);
        columns.set(name, AGGREGATE_FUNCTIONS[call.name].infer(state, expansion, call));
      });
      return { log: [{ length, columns }], expansion: 1 };
    },
  };
}

function describeAggregate({ name, call }: NamedAggregate): string {
  return `${describeName(name)} = ${call.name}(${call.args.map(describeExpr).join(', ')})`;
}

export const aggregateKind: NodeKind<AggregateNode> = {
  rebuild: (node, [input]) => aggregateNode(input, node.keys, node.aggregates),
  prune: (node, needed) => {
    const aggregates = node.aggregates.filter(({ name }) => needed.includes(name));
    const exprs = [
      ...node.keys.map(({ expr }) => expr),
      ...aggregates.flatMap(({ call }) => call.args),
    ];
    return { node: { ...node, aggregates }, needs: [exprs.flatMap(columnsOf)] };
  },
  lower: (node, { lower, drain }) => {
    const [accumulators, needs] = shareAccumulators(node);
    const keys = node.keys.map(({ expr }) => expr);
    const step: PartialAggregateStep = { kind: 'partialAggregate', keys, accumulators };
    const partials = withStep(lower(node.inputs[0]), step, []);
    return flowFrom(
      node,
      drain(partials, () => inferringSink(node, step, needs)),
    );
  },
  describe: ({ keys, aggregates }) =>
    ['aggregate', aggregates.map(describeAggregate).join(', ')]
      .concat(keys.length > 0 ? ['by', keys.map(describeOutput).join(', ')] : [])
      .filter(Boolean)
      .join(' '),
};
