import { columnsOf, replaceColumns, type Bound } from '@ballpark/core';
import { columnNode } from '../../binding/nodes.js';
import { mayFail } from '../../functions/registry.js';
import { equal, joinOn } from '../../plan/conditions.js';
import { clusteringOf } from '../../plan/fields.js';
import { readsEstimate } from '../../plan/filter-node.js';
import { namesOf, type Plan } from '../../plan/plan.js';
import { beforeProjection, projectNode } from '../../plan/project-node.js';
import { withInputs } from '../rewrite.js';
import { domainOf } from '../statistics/columns.js';
import { estimateOf, factsOfExpr } from '../statistics/estimate.js';
import { JoinGraph, type KeyClass, type Member } from './graph.js';
import { withPlans, type Region } from './region.js';

// The keys cost a table and a probe of every row, so they must leave out most rows.
const MOST_SHARE_KEPT = 0.2;
const LEAST_ROWS = 2 ** 12;

type Restriction = (rows: Plan, key: Bound) => Plan;

/** Restricts the rows that go into a plan's aggregate, if the key is one that it groups by. */
function beforeGrouping(plan: Plan, key: Bound, restrict: Restriction): Plan | undefined {
  const [input] = plan.inputs;
  let restricted: Plan | undefined;
  if (plan.kind === 'filter') restricted = beforeGrouping(input, key, restrict);
  if (plan.kind === 'project')
    restricted = beforeGrouping(input, beforeProjection(key, plan), restrict);
  if (
    plan.kind === 'aggregate' &&
    columnsOf(key).every((name) => namesOf(plan.keys).includes(name))
  ) {
    const inner = replaceColumns(key, (name) => plan.keys[namesOf(plan.keys).indexOf(name)].expr);
    const isPlain = columnsOf(inner).length > 0 && !mayFail(inner) && !readsEstimate(inner, input);
    if (isPlain) restricted = beforeGrouping(input, inner, restrict) ?? restrict(input, inner);
  }
  return restricted && withInputs(plan, [restricted]);
}

function amongKeysOf(source: Plan, sourceKey: Bound): Restriction {
  return (rows, key) => {
    let name = columnsOf(sourceKey)[0];
    while (namesOf(rows.schema).includes(name)) name += "'";
    const keys = projectNode(source, [{ name, expr: sourceKey }]);
    return joinOn(rows, keys, 'semi', [equal(key, columnNode(keys.schema[0]))], 'hash');
  };
}

/** The small relation that leaves the fewest of a class's values, if one leaves few enough. */
function bestSource(graph: JoinGraph, keyClass: KeyClass, target: Member): Member | undefined {
  const planAt = ({ position }: Member): Plan => graph.relations[position].plan;
  const rowsAt = (key: Member): number => estimateOf(planAt(key)).rows;
  const keys = graph.keysOf(keyClass);
  const domain = domainOf(keys.map((key) => factsOfExpr(key.expr, estimateOf(planAt(key)))));
  const { scanned, isKnown } = estimateOf(planAt(target));
  const helps = (key: Member): boolean => {
    const { plan, how } = graph.relations[key.position];
    const own = estimateOf(plan);
    const isQuick = plan.isAppendOnly && own.isKnown && own.scanned <= scanned / 2;
    return (how === 'inner' || how === 'semi') && isQuick && own.rows <= MOST_SHARE_KEPT * domain;
  };
  if (!isKnown || scanned < LEAST_ROWS) return undefined;
  return keys.filter(helps).sort((a, b) => rowsAt(a) - rowsAt(b))[0];
}

/**
 * Filters a large relation by a small one's keys where no order of joins could: below an aggregate,
 * and on the right of a join that is not inner.
 */
export function filterByJoinKeys(region: Region): Region {
  const graph = new JoinGraph(region);
  const plans = region.relations.map(({ plan }) => plan);
  for (const keyClass of graph.classes) {
    for (const target of graph.keysOf(keyClass)) {
      const { position, expr } = target;
      const plan = plans[position];
      // A merge join leaves out the rows without a match by itself.
      const source = clusteringOf(expr, plan)?.isFine
        ? undefined
        : bestSource(graph, keyClass, target);
      if (!source) continue;
      const restrict = amongKeysOf(region.relations[source.position].plan, source.expr);
      const isBuilt = region.relations[position].how !== 'inner' && plan.isAppendOnly;
      plans[position] =
        beforeGrouping(plan, expr, restrict) ?? (isBuilt ? restrict(plan, expr) : plan);
    }
  }
  return withPlans(region, (_, position) => plans[position]);
}
