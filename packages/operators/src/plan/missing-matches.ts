import { columnsOf, perNode, type Bound } from '@ballpark/core';
import { keepsUnmatchedLeft } from '../joins/join-table.js';
import { degreeOf } from './fields.js';
import type { JoinNode } from './join-node.js';
import { expressionsOf } from './kinds.js';
import { namesOf, type Plan } from './plan.js';

/** By column: the evolving outer joins whose unmatched rows have a stand-in there, such as a null. */
type Sources = ReadonlyMap<string, readonly JoinNode[]>;

function sourcesOf(exprs: readonly Bound[], { inputs }: Plan): JoinNode[] {
  return sourcesAmong(exprs.flatMap(columnsOf), inputs);
}

function sourcesAmong(names: readonly string[], inputs: readonly Plan[]): JoinNode[] {
  const joins = inputs.flatMap((input) =>
    names.flatMap((name) => sourcesIn(input).get(name) ?? []),
  );
  return [...new Set(joins)];
}

const sourcesIn: (plan: Plan) => Sources = perNode((plan) => {
  if (plan.kind === 'aggregate') return new Map();
  if (plan.kind === 'project')
    return new Map(plan.outputs.map(({ name, expr }) => [name, sourcesOf([expr], plan)]));
  const sources = new Map(
    namesOf(plan.schema).map((name) => [name, sourcesAmong([name], plan.inputs)]),
  );
  if (plan.kind === 'join' && plan.method.kind === 'evolving' && keepsUnmatchedLeft(plan.spec.how))
    for (const { name } of plan.spec.carried) sources.get(name)?.push(plan);
  return sources;
});

/** A sum of totals is left out, since the totals so far stand for the missing ones too. */
function sensitiveExpressions(node: Plan): readonly Bound[] {
  if (node.kind === 'project') return [];
  if (node.kind !== 'aggregate') return expressionsOf(node);
  const args = node.aggregates.flatMap(({ call }) =>
    call.name === 'sum' && degreeOf(call.args[0], node.inputs[0]) === 1 ? [] : call.args,
  );
  return [...node.keys.map(({ expr }) => expr), ...args];
}

/** The evolving outer joins in which a match that has not come yet misleads a later step. */
export function joinsMisledByMissingMatches(root: Plan): Set<Plan> {
  const joins = new Set<Plan>();
  const visit: (node: Plan) => void = perNode((node) => {
    node.inputs.forEach(visit);
    if (node.inputs.every((input) => input.isAppendOnly)) return;
    for (const join of sourcesOf(sensitiveExpressions(node), node)) joins.add(join);
  });
  visit(root);
  return joins;
}
