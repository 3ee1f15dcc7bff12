import {
  columnsOf,
  describeExpr,
  findField,
  perNode,
  type PlanField,
  type Shape,
} from '@ballpark/core';
import { evolvingJoin } from '../joins/evolving-join.js';
import { hashJoinLink } from '../joins/hash-join.js';
import { withRoom } from '../joins/join-room.js';
import {
  isUniqueOn,
  keepsUnmatchedRight,
  onlyFilters,
  type JoinSpec,
} from '../joins/join-table.js';
import { mergeJoinLink, planMerge, type MergePlan } from '../joins/merge-join.js';
import { withUnmatchedSoFar } from '../joins/unmatched-so-far.js';
import type { MemoryUser } from '../memory/messages.js';
import { flowFrom, withLink } from '../runtime/flow.js';
import type { Link } from '../runtime/link.js';
import { restsOnEvents } from './arrival.js';
import { keyWithin, plainColumn, unclustered } from './fields.js';
import { namesOf, type NodeKind, type Plan, type PlanNode } from './plan.js';

export type JoinMethod =
  { readonly kind: 'hash' | 'evolving' } | ({ readonly kind: 'merge' } & MergePlan);

export interface JoinNode extends PlanNode {
  readonly kind: 'join';
  readonly spec: JoinSpec;
  readonly method: JoinMethod;
}

function methodFor(left: Plan, right: Plan, spec: JoinSpec): JoinMethod {
  // Waiting for a plan that the left side reads too would leave nothing to estimate from.
  const waits = spec.prefer === 'wait' || (right.isAppendOnly && spec.prefer !== 'evolving');
  if (!waits || sharesStream(left, right) || restsOnEvents(right)) return { kind: 'evolving' };
  if (keepsUnmatchedRight(spec.how)) {
    if (restsOnEvents(left) && !left.fused) return { kind: 'evolving' };
    // Only one pass over all of the left rows can tell which right rows are unmatched.
    return { kind: left.isAppendOnly && !hasUnion(left) ? 'hash' : 'evolving' };
  }
  const merge = spec.prefer ? undefined : planMerge(left, right, spec);
  return merge ? { kind: 'merge', ...merge } : { kind: 'hash' };
}

/** Unmatched right rows usually wait for the left side's end, but such a stream may have none. */
function showsUnmatchedSoFar(left: Plan, { how }: JoinSpec): boolean {
  return (
    keepsUnmatchedRight(how) &&
    restsOnEvents(left) &&
    left.fused?.scan.table.hasUnknownSize === true
  );
}

/** The shared plans whose rows a plan passes on as they come. */
const streamedTokens: (plan: Plan) => readonly object[] = perNode((plan) => {
  const inputs =
    plan.kind === 'join' && plan.method.kind !== 'evolving' ? [plan.inputs[0]] : plan.inputs;
  return [
    ...new Set([
      ...(plan.kind === 'shared' ? [plan.token] : []),
      ...inputs.flatMap(streamedTokens),
    ]),
  ];
});

function sharesStream(left: Plan, right: Plan): boolean {
  return streamedTokens(left).some((token) => streamedTokens(right).includes(token));
}

function hasUnion(plan: Plan): boolean {
  return (
    !plan.fused && (plan.kind === 'union' || (plan.inputs.length > 0 && hasUnion(plan.inputs[0])))
  );
}

/** The fields of a side that has been waited for, which are estimates no longer. */
function settled({ name, type, isAggregated }: PlanField): PlanField {
  return { name, type, role: 'constant', isAggregated };
}

function schemaOf(left: Plan, right: Plan, spec: JoinSpec, keepsPartitions: boolean): PlanField[] {
  const leftFields = keepsPartitions ? [...left.schema] : unclustered(left.schema);
  if (onlyFilters(spec.how)) return leftFields;
  const rightField = ({ name }: { name: string }): PlanField => {
    // After an inner join, a right key is as clustered as the left key that it equals.
    const pair = spec.rightKeys.findIndex((key) => key.kind === 'column' && key.name === name);
    const twin =
      pair >= 0 && keepsPartitions && spec.how === 'inner'
        ? plainColumn(spec.leftKeys[pair], left)
        : undefined;
    const field = findField(right.schema, name);
    return { ...(keepsPartitions ? settled(field) : field), clustering: twin?.clustering };
  };
  return [...leftFields, ...spec.carried.map(rightField)];
}

function primaryKeyOf(left: Plan, right: Plan, { how, rightKeys }: JoinSpec): Shape['primaryKey'] {
  const isToOne = isUniqueOn(rightKeys, right);
  if (onlyFilters(how) || (isToOne && !keepsUnmatchedRight(how))) return left.primaryKey;
  return left.primaryKey && right.primaryKey && how !== 'full'
    ? [...left.primaryKey, ...right.primaryKey]
    : undefined;
}

export function joinNode(left: Plan, right: Plan, spec: JoinSpec): JoinNode {
  const method = methodFor(left, right, spec);
  const keepsPartitions = method.kind !== 'evolving' && !keepsUnmatchedRight(spec.how);
  const schema = schemaOf(left, right, spec, keepsPartitions);
  const fused = keepsPartitions ? left.fused : undefined;
  return Object.freeze({
    kind: 'join',
    inputs: [left, right],
    schema,
    isAppendOnly:
      left.isAppendOnly && method.kind !== 'evolving' && !showsUnmatchedSoFar(left, spec),
    primaryKey: keyWithin(primaryKeyOf(left, right, spec), schema),
    fused: fused && { ...fused, readsMore: fused.readsMore || method.kind === 'merge' },
    spec,
    method,
  });
}

const BEHAVIOURS: Readonly<Record<JoinMethod['kind'], (node: JoinNode) => string>> = {
  merge: () =>
    'streams: both sides are clustered by the key, so each partition meets only those that can match it',
  hash: ({ isAppendOnly }) => {
    const left = isAppendOnly ? 'streams' : 'revises';
    return `blocks: the right side is read whole into a hash table first, and then the left ${left}`;
  },
  evolving: ({ inputs: [, right] }) => {
    const cause = right.isAppendOnly ? 'both sides are read at once' : 'its right side does';
    return `revises: ${cause}, so the left rows are kept and joined again`;
  },
};

function describeJoin({ how, leftKeys, rightKeys, condition }: JoinSpec, noun: string): string {
  const pairs = leftKeys.map((key, i) => `${describeExpr(key)} = ${describeExpr(rightKeys[i])}`);
  const on = pairs.length > 0 ? ` on ${pairs.join(', ')}` : '';
  const kind = how === 'inner' && pairs.length === 0 ? 'cross' : how;
  const where = condition ? ` where ${describeExpr(condition)}` : '';
  return `${kind} ${noun}${on}${where}`;
}

function memoryUser({ spec, method }: JoinNode): MemoryUser {
  const kept = method.kind === 'evolving' ? 'both of its inputs' : 'its smaller input';
  return {
    name: `the ${describeJoin(spec, 'join')}`,
    advice: `Filter or aggregate ${kept} first, select fewer columns`,
  };
}

export const joinKind: NodeKind<JoinNode> = {
  rebuild: (node, [left, right]) => joinNode(left, right, node.spec),
  prune: (node, needed) => {
    const { spec, inputs } = node;
    const used = [...needed, ...(spec.condition ? columnsOf(spec.condition) : [])];
    const carried = spec.carried.filter(({ name }) => used.includes(name));
    const needs = [
      [
        ...namesOf(inputs[0].schema).filter((name) => used.includes(name)),
        ...spec.leftKeys.flatMap(columnsOf),
      ],
      [...namesOf(carried), ...spec.rightKeys.flatMap(columnsOf)],
    ];
    return { node: { ...node, spec: { ...spec, carried } }, needs };
  },
  expressions: ({ spec: { leftKeys, rightKeys, condition } }) => [
    ...leftKeys,
    ...rightKeys,
    ...(condition ? [condition] : []),
  ],
  keepsColumns: true,
  awaits: ({ method }, input) => input === 1 && method.kind !== 'evolving',
  lower: (node, lowering) => {
    const { inputs, spec, method } = node;
    const [left, right] = inputs;
    const bounded = (link: Link): Link =>
      withRoom(link, memoryUser(node), lowering.options.memoryLimit);
    if (method.kind === 'evolving') {
      const { from, link } = evolvingJoin(node, lowering);
      return withLink(flowFrom(node, from), bounded(link));
    }
    const flow = lowering.lower(left);
    const link = bounded(
      method.kind === 'merge'
        ? mergeJoinLink(flow, right, spec, method, lowering)
        : hashJoinLink(left, right, spec, lowering),
    );
    return showsUnmatchedSoFar(left, spec) ? withUnmatchedSoFar(flow, link) : withLink(flow, link);
  },
  describe: (node) =>
    describeJoin(node.spec, node.method.kind === 'merge' ? 'merge join' : 'hash join'),
  memoryUser,
  behaviour: (node) => BEHAVIOURS[node.method.kind](node),
};
