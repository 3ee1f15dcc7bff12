import {
  columnsOf,
  describeCall,
  describeExpr,
  describeName,
  type Batch,
  type Bound,
  type Clustering,
  type Frame,
  type NamedBound,
  type PlanField,
} from '@ballpark/core';
import { accumulatorKind } from '../aggregates/accumulator-kinds.js';
import type { AggregateCall } from '../aggregates/aggregate-function.js';
import { distinctSink, inferringSink } from '../aggregates/aggregate-sinks.js';
import {
  aggregationOf,
  EXACT_SCALING,
  inferRows,
  type Aggregation,
  type NamedAggregate,
} from '../aggregates/aggregation.js';
import {
  growthEstimator,
  orderedEstimator,
  samplingEstimator,
  type Estimator,
} from '../aggregates/estimators.js';
import { AGGREGATE_FUNCTIONS } from '../aggregates/functions.js';
import { mergedGroupsOf, partialOf } from '../aggregates/group-merger.js';
import { boundaryOf } from '../clustering/boundaries.js';
import { OpenGroups } from '../clustering/open-groups.js';
import type { Account } from '../memory/account.js';
import { listed, type MemoryUser } from '../memory/messages.js';
import { flowFrom, withLink, type Lowering } from '../runtime/flow.js';
import type { Link } from '../runtime/link.js';
import { clusteringOf, degreeOf, fieldOf } from './fields.js';
import { countsLateRows } from './late-rows.js';
import { isSorted, namesOf, type NodeKind, type Plan, type PlanNode } from './plan.js';
import { describeOutput } from './project-node.js';

interface ClusteredKey {
  readonly key: NamedBound;
  readonly clustering: Clustering;
}

export interface AggregateNode extends PlanNode {
  readonly kind: 'aggregate';
  readonly keys: readonly NamedBound[];
  readonly aggregates: readonly NamedAggregate[];
  /** It gives the values so far, and leaves their inference to a later operator. */
  readonly isRaw: boolean;
  readonly clustered: ClusteredKey | undefined;
}

/** Groups that span many partitions finish late in a random order, and are better estimated. */
function clusteredKeyAmong(keys: readonly NamedBound[], input: Plan): ClusteredKey | undefined {
  for (const key of keys) {
    const clustering = clusteringOf(key.expr, input);
    if (clustering?.isDeclared || clustering?.isFine) return { key, clustering };
  }
  return undefined;
}

function callsUser({ call }: NamedAggregate): boolean {
  return AGGREGATE_FUNCTIONS[call.name].needs(call).some((spec) => accumulatorKind(spec).isLocal);
}

function hasKnownRowCount(plan: Plan): boolean {
  if (plan.kind === 'scan') return !plan.table.hasEstimatedRows;
  return plan.kind === 'project' && hasKnownRowCount(plan.inputs[0]);
}

/** What the rows so far prove about a final value. They prove little if they may be taken back. */
function certaintyOf(
  call: AggregateCall,
  input: Plan,
  isGrouped: boolean,
): Pick<PlanField, 'limit' | 'isOneSided'> {
  if (call.name === 'rowCount' && !isGrouped && hasKnownRowCount(input))
    return { limit: 'as estimated' };
  const { errors } = AGGREGATE_FUNCTIONS[call.name];
  const { limit, isOneSided } = errors;
  const extreme = errors.extremeLimit?.(call);
  if (input.isAppendOnly)
    return extreme ? { limit: extreme, isOneSided: true } : { limit, isOneSided };
  return limit && !isOneSided ? { limit: 'not negative' } : {};
}

export function aggregateNode(
  input: Plan,
  keys: readonly NamedBound[],
  given: readonly NamedAggregate[],
  isRaw = false,
): AggregateNode {
  const clustered = clusteredKeyAmong(keys, input);
  const aggregates = given.map(({ name, call }) => ({
    name,
    call: { ...call, inputDegree: call.args.length > 0 ? degreeOf(call.args[0], input) : 0 },
  }));
  const keyField = (key: NamedBound): PlanField => {
    const field = fieldOf(key, input);
    return {
      ...field,
      degree: 0,
      limit: undefined,
      isOneSided: false,
      clustering: key === clustered?.key ? field.clustering : undefined,
    };
  };
  const resultField = ({ name, call }: NamedAggregate): PlanField => ({
    name,
    type: call.type,
    role: clustered ? 'constant' : 'estimate',
    degree: !clustered && AGGREGATE_FUNCTIONS[call.name].isTotal ? 1 : 0,
    isAggregated: true,
    ...certaintyOf(call, input, keys.length > 0),
  });
  return Object.freeze({
    kind: 'aggregate',
    inputs: [input],
    schema: [...keys.map(keyField), ...aggregates.map(resultField)],
    isAppendOnly: clustered !== undefined || (input.isAppendOnly && aggregates.length === 0),
    primaryKey: namesOf(keys),
    fused: clustered && !aggregates.some(callsUser) ? input.fused : undefined,
    keys,
    aggregates,
    isRaw,
    clustered,
  });
}

function clusteredLink(
  aggregation: Aggregation,
  { key, clustering }: ClusteredKey,
  account: Account,
): Link {
  const complete = (partials: readonly Batch[]): Frame =>
    inferRows(aggregation, mergedGroupsOf(partials, aggregation.partial), EXACT_SCALING);
  return {
    stepAt: ({ partition }) => ({
      kind: 'clusteredAggregate',
      aggregation,
      boundary: partition === undefined ? undefined : boundaryOf(key.expr, clustering, partition),
    }),
    createKeeper: () => new OpenGroups(clustering, complete, account),
  };
}

function estimatorFor({ estimator, isModelled }: Lowering['options']): Estimator {
  if (estimator === 'growth') return growthEstimator();
  return isModelled ? orderedEstimator() : samplingEstimator();
}

function describeAggregate({ name, call }: NamedAggregate): string {
  return `${describeName(name)} = ${describeCall(call)}`;
}

function keepsValues({ call }: NamedAggregate): boolean {
  return AGGREGATE_FUNCTIONS[call.name]
    .needs(call)
    .some((spec) => 'collect' in accumulatorKind(spec));
}

function describeAsWritten(call: AggregateCall): string {
  const { title } = AGGREGATE_FUNCTIONS[call.name];
  const columns = call.args.flatMap(columnsOf).map(describeName);
  return title ? `${title}(${columns.join(', ')})` : describeCall(call);
}

function memoryUser({ keys, aggregates }: AggregateNode): MemoryUser {
  const by = listed(keys.map(({ expr }) => describeExpr(expr)));
  if (aggregates.length === 0)
    return { name: `the distinct values of ${by}`, advice: 'Filter first, select fewer columns' };
  const calls = aggregates.filter(keepsValues).map(({ call }) => describeAsWritten(call));
  const name = ['the aggregate', listed(calls), by && `by ${by}`].filter(Boolean).join(' ');
  const advice = [
    'Filter first',
    by && 'group by fewer or coarser keys',
    calls.length > 0 && 'do without aggregates that keep values',
  ];
  return { name, advice: advice.filter(Boolean).join(', ') };
}

function inputsOf({ keys, aggregates }: AggregateNode): Bound[] {
  return [...keys.map(({ expr }) => expr), ...aggregates.flatMap(({ call }) => call.args)];
}

export const aggregateKind: NodeKind<AggregateNode> = {
  rebuild: (node, [input]) => aggregateNode(input, node.keys, node.aggregates, node.isRaw),
  prune: (node, needed) => {
    const aggregates = node.aggregates.filter(({ name }) => needed.includes(name));
    const pruned = { ...node, aggregates };
    return { node: pruned, needs: [inputsOf(pruned).flatMap(columnsOf)] };
  },
  expressions: inputsOf,
  lower: (node, { lower, drain, options, openAccount }) => {
    const aggregation = aggregationOf(
      node.keys,
      node.aggregates,
      options.isModelled && !node.clustered,
    );
    const isLocal = node.aggregates.some(callsUser);
    const input = lower(node.inputs[0]);
    if (node.clustered)
      return withLink(input, {
        ...clusteredLink(aggregation, node.clustered, openAccount()),
        isLocal,
      });
    const estimator = estimatorFor(options);
    const step = { ...aggregation.partial, keepsOrder: isSorted(node.inputs[0]) };
    const partials = withLink(input, { stepAt: () => step, isLocal });
    const sinkOf = node.isAppendOnly ? distinctSink : inferringSink;
    return flowFrom(
      node,
      drain(
        partials,
        () =>
          sinkOf(aggregation, estimator, {
            isRaw: node.isRaw,
            isOverRows: node.inputs[0].isAppendOnly,
            isErrorUnknown: countsLateRows(node.aggregates, node.inputs[0]),
            memoryLimit: options.memoryLimit,
          }),
        (held) => partialOf(mergedGroupsOf(held, aggregation.partial), aggregation.partial),
      ),
    );
  },
  describe: ({ keys, aggregates, isRaw }) =>
    [isRaw ? 'merge' : 'aggregate', aggregates.map(describeAggregate).join(', ')]
      .concat(keys.length > 0 ? ['by', keys.map(describeOutput).join(', ')] : [])
      .filter(Boolean)
      .join(' '),
  memoryUser,
  behaviour: ({ clustered, isAppendOnly, inputs }) => {
    if (clustered)
      return `streams: the input is clustered by ${describeName(clustered.key.name)}, so groups finish one by one`;
    if (isAppendOnly) return 'streams: a group without aggregates never changes';
    return `revises: ${inputs[0].isAppendOnly ? 'any partition may add to any group' : 'its input does'}`;
  },
};
