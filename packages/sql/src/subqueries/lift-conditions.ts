import {
  columnsOf,
  conjunctsOf,
  findField,
  replaceColumns,
  type Bound,
  type NamedBound,
} from '@ballpark/core';
import {
  aggregateNode,
  columnNode,
  conditionsOfJoin,
  equalityIn,
  expressionsOf,
  isUnchanged,
  joinOn,
  keeping,
  projectNode,
  type AggregateNode,
  type Plan,
} from '@ballpark/operators';
import type { Correlation } from './correlation.js';

/** A plan without outer columns, and the conditions on them that it is still owed. */
export interface Lifted {
  readonly plan: Plan;
  readonly conditions: readonly Bound[];
}

function split(
  conditions: readonly Bound[],
  correlation: Correlation,
): [own: Bound[], lifted: Bound[]] {
  return [
    conditions.filter((each) => !correlation.isIn(each)),
    conditions.filter((each) => correlation.isIn(each)),
  ];
}

/** The outputs, with any further columns that the conditions need above them. */
function carrying(
  outputs: readonly NamedBound[],
  { plan, conditions }: Lifted,
  { names }: Correlation,
): [NamedBound[], Bound[]] {
  const all = [...outputs];
  const above = (name: string): Bound => {
    const expr = columnNode(findField(plan.schema, name));
    let output = all.find((each) => isUnchanged({ name, expr: each.expr }));
    if (!output) all.push((output = { name: names.fresh(name), expr }));
    return { ...expr, name: output.name };
  };
  return [all, conditions.map((condition) => replaceColumns(condition, above))];
}

/**
 * Makes the inner side of each condition a key, which works if all are equalities. Without keys of
 * its own, the aggregate then lacks the row that it would have had for an empty input.
 */
export function groupByCorrelation(
  node: AggregateNode,
  correlation: Correlation,
): Lifted | undefined {
  const isOwn = !expressionsOf(node).some((expr) => correlation.isIn(expr));
  const input = isOwn ? liftConditions(node.inputs[0], correlation) : undefined;
  if (!input) return undefined;
  const keys = [...node.keys];
  const conditions: Bound[] = [];
  for (const condition of input.conditions) {
    const equality = equalityIn(condition);
    const inner = equality?.sides.find((side) => !correlation.isIn(side));
    const outer = equality?.sides.find((side) => columnsOf(side).length === 0);
    if (!equality || !inner || !outer || inner === outer) return undefined;
    const name = correlation.names.fresh(columnsOf(inner)[0] ?? 'key');
    keys.push({ name, expr: inner });
    conditions.push(equality.between(columnNode({ name, type: inner.type }), outer));
  }
  return { plan: aggregateNode(input.plan, keys, node.aggregates), conditions };
}

function liftFromJoin(node: Plan & { kind: 'join' }, correlation: Correlation): Lifted | undefined {
  const { how } = node.spec;
  const [left, right] = node.inputs.map((input) => liftConditions(input, correlation));
  if (!left || !right || how === 'right' || how === 'full') return undefined;
  const [own, lifted] = split(conditionsOfJoin(node.spec), correlation);
  if (how !== 'inner' && lifted.length + right.conditions.length > 0) return undefined;
  return {
    plan: joinOn(left.plan, right.plan, how, own),
    conditions: [...left.conditions, ...right.conditions, ...lifted],
  };
}

/** Moves the conditions that use outer columns to the top of a subquery, if all of them can go there. */
export function liftConditions(node: Plan, correlation: Correlation): Lifted | undefined {
  if (correlation.usedBy(node).length === 0) return { plan: node, conditions: [] };
  if (node.kind === 'join') return liftFromJoin(node, correlation);
  if (node.kind === 'aggregate')
    return node.keys.length > 0 ? groupByCorrelation(node, correlation) : undefined;
  if (node.kind === 'sort') return liftConditions(node.inputs[0], correlation);
  if (node.kind !== 'filter' && node.kind !== 'project') return undefined;

  const input = liftConditions(node.inputs[0], correlation);
  if (!input) return undefined;
  if (node.kind === 'filter') {
    const [own, lifted] = split(conjunctsOf(node.predicate), correlation);
    return { plan: keeping(input.plan, own), conditions: [...input.conditions, ...lifted] };
  }
  if (node.outputs.some(({ expr }) => correlation.isIn(expr))) return undefined;
  const [outputs, conditions] = carrying(node.outputs, input, correlation);
  return { plan: projectNode(input.plan, outputs), conditions };
}
