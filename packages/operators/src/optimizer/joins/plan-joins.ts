import { columnsOf, perNode, replaceColumns, type Bound } from '@ballpark/core';
import { kindOf } from '../../plan/kinds.js';
import { namesOf, type Plan } from '../../plan/plan.js';
import { withInputs } from '../rewrite.js';
import { assemble } from './assemble.js';
import { filterByJoinKeys } from './filter-by-keys.js';
import { JoinGraph } from './graph.js';
import { pushAcrossKeys, pushOutOfOrs } from './implied-filters.js';
import { orderJoins } from './order-joins.js';
import { regionAt, withPlans, type Region } from './region.js';

export interface JoinPlanning {
  /** Applies the rules that need no view of a whole region. */
  simplify(plan: Plan): Plan;
  readonly mayReorder: boolean;
}

/** By relation, the columns that the conditions or the wanted outputs use. */
function neededIn(
  { relations, conditions, outputs }: Region,
  wanted: readonly string[],
): string[][] {
  const exprs = [
    ...outputs.flatMap(({ name, expr }) => (wanted.includes(name) ? [expr] : [])),
    ...conditions,
    ...relations.flatMap(({ on }) => on),
  ];
  const used = new Set(exprs.flatMap(columnsOf));
  return relations.map(({ plan }) => namesOf(plan.schema).filter((name) => used.has(name)));
}

/** Plans each run of joins as a whole, from the top down. */
export function planJoins(root: Plan, { simplify, mayReorder }: JoinPlanning): Plan {
  const rules = [pushOutOfOrs, pushAcrossKeys, ...(mayReorder ? [filterByJoinKeys] : [])];

  const planRegion = (
    given: Region,
    wanted: readonly string[],
    groupKeys: readonly Bound[],
  ): Plan => {
    const needed = neededIn(given, wanted);
    const filtered = rules.reduce(
      (region, rule) => withPlans(rule(region), ({ plan }) => simplify(plan)),
      given,
    );
    const region = withPlans(filtered, ({ plan }, position) => visit(plan, needed[position]));
    const graph = new JoinGraph(region);
    const outputs = new Map(region.outputs.map(({ name, expr }) => [name, expr]));
    const keys = groupKeys.map((key) => replaceColumns(key, (name) => outputs.get(name) as Bound));
    return assemble(
      mayReorder ? orderJoins(graph, region.written, needed, keys) : region.written,
      graph,
      region,
    );
  };
  const visitInputs = (node: Plan, wanted: readonly string[]): Plan => {
    const { needs } = kindOf(node).prune(node, wanted);
    const groupKeys = node.kind === 'aggregate' ? node.keys.map(({ expr }) => expr) : [];
    return withInputs(
      node,
      node.inputs.map((input, i) => visit(input, needs[i], groupKeys)),
    );
  };
  const visitShared = perNode((node: Plan) => visitInputs(node, namesOf(node.schema)));
  const visit = (node: Plan, wanted: readonly string[], groupKeys: readonly Bound[] = []): Plan => {
    // A user's function sees the partitions of the side that streams, so that must stay the same.
    if (node.kind === 'map' || node.inputs.length === 0) return node;
    if (node.kind === 'shared') return visitShared(node);
    const region = regionAt(node);
    return region ? planRegion(region, wanted, groupKeys) : visitInputs(node, wanted);
  };
  return visit(root, namesOf(root.schema));
}
