import { conjunctsOf, identityOf, type Bound } from '@ballpark/core';
import { connect } from '../binding/nodes.js';
import { mayFail } from '../functions/registry.js';
import { conditionsOfJoin, joinOn, keeping } from '../plan/conditions.js';
import type { Plan } from '../plan/plan.js';

/** The conditions of each branch of an `or`. Anything else has no branches. */
export function branchesOf(condition: Bound): Bound[][] {
  return condition.kind === 'call' && condition.name === 'or'
    ? condition.args.map(conjunctsOf)
    : [];
}

export function anyOf(branches: readonly (readonly Bound[])[]): Bound {
  return connect(
    'or',
    branches.map((branch) => connect('and', branch)),
  );
}

function isAmong(part: Bound, parts: readonly Bound[]): boolean {
  return parts.some((other) => identityOf(other) === identityOf(part));
}

function factored(condition: Bound): Bound[] {
  const branches = branchesOf(condition);
  const isCommon = (part: Bound): boolean =>
    !mayFail(part) && branches.every((branch) => isAmong(part, branch));
  const common = branches[0]?.filter(isCommon) ?? [];
  if (common.length === 0) return [condition];
  const rests = branches.map((branch) => branch.filter((part) => !isAmong(part, common)));
  return rests.some((rest) => rest.length === 0) ? common : [...common, anyOf(rests)];
}

/** Takes what all branches of an `or` demand out of it, so that it can be pushed down or be a join's key. */
export function factorOrs(node: Plan): Plan | undefined {
  if (node.kind !== 'filter' && node.kind !== 'join') return undefined;
  const conditions =
    node.kind === 'join' ? conditionsOfJoin(node.spec) : conjunctsOf(node.predicate);
  const parts = conditions.flatMap(factored);
  if (parts.every((part) => conditions.includes(part))) return undefined;
  const [left, right] = node.inputs;
  return node.kind === 'join'
    ? joinOn(left, right, node.spec.how, parts, node.spec.prefer)
    : keeping(left, parts);
}
