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
import { estimateOf, factsOfExpr, type Estimate } from '../statistics/estimate.js';
import { unusedName } from '../unused-name.js';
import { JoinGraph, type KeyClass, type Member } from './graph.js';
import { withPlans, type Region } from './region.js';

// The keys cost a table, a wait and a probe of every row, so they must leave out most rows. A row
// costs less to put in a join's table than to group.
const MOST_SHARE_GROUPED = 0.2;
const MOST_SHARE_BUILT = 0.05;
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
    const name = unusedName(columnsOf(sourceKey)[0], new Set(namesOf(rows.schema)));
    const keys = projectNode(source, [{ name, expr: sourceKey }]);
    return joinOn(rows, keys, 'semi', [equal(key, columnNode(keys.schema[0]))], 'hash');
  };
}

/** A small relation's key, and the share of its class's values that it has. */
interface Source extends Member {
  readonly share: number;
}

/** The relation that is quick to read and leaves the fewest of a class's values. */
function bestSource(graph: JoinGraph, keyClass: KeyClass, target: Member): Source | undefined {
  const sizeAt = ({ position }: Member): Estimate => estimateOf(graph.relations[position].plan);
  const { scanned, isKnown } = sizeAt(target);
  if (!isKnown || scanned < LEAST_ROWS) return undefined;
  const isQuick = (key: Member): boolean => {
    const { plan, how } = graph.relations[key.position];
    const isRequired = how === 'inner' || how === 'semi';
    return (
      isRequired && plan.isAppendOnly && sizeAt(key).isKnown && sizeAt(key).scanned <= scanned / 2
    );
  };
  const keys = graph.keysOf(keyClass);
  const domain = domainOf(keys.map((key) => factsOfExpr(key.expr, sizeAt(key))));
  const sources = keys.filter(isQuick).map((key) => ({ ...key, share: sizeAt(key).rows / domain }));
  return sources.sort((a, b) => a.share - b.share)[0];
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
      if (!source || source.share > MOST_SHARE_GROUPED) continue;
      const restrict = amongKeysOf(region.relations[source.position].plan, source.expr);
      const isBuilt = region.relations[position].how !== 'inner' && plan.isAppendOnly;
      const shrinksTable = isBuilt && source.share <= MOST_SHARE_BUILT;
      plans[position] =
        beforeGrouping(plan, expr, restrict) ?? (shrinksTable ? restrict(plan, expr) : plan);
    }
  }
  return withPlans(region, (_, position) => plans[position]);
}
