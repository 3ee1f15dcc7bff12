import { columnsOf, conjunctsOf, replaceColumns, type Bound } from '@ballpark/core';
import { mayFail } from '../../functions/registry.js';
import { isOver, keeping } from '../../plan/conditions.js';
import { readsEstimate } from '../../plan/filter-node.js';
import type { Plan } from '../../plan/plan.js';
import { beforeProjection } from '../../plan/project-node.js';
import { anyOf, branchesOf } from '../factor-ors.js';
import { JoinGraph } from './graph.js';
import { withPlans, type Region } from './region.js';

function impliedFor(plan: Plan, condition: Bound): Bound[] {
  const branches = branchesOf(condition).map((branch) =>
    branch.filter((part) => isOver(part, plan) && !mayFail(part)),
  );
  return branches.length > 0 && branches.every((parts) => parts.length > 0)
    ? [anyOf(branches)]
    : [];
}

/** If each branch of an `or` demands something of one relation, a row of it must meet one of those demands. */
export function pushOutOfOrs(region: Region): Region {
  return withPlans(region, ({ plan, how, on }) =>
    keeping(
      plan,
      (how === 'inner' ? region.conditions : on).flatMap((condition) =>
        impliedFor(plan, condition),
      ),
    ),
  );
}

/** The tests that a plan has made of one of its columns, each as it would read for any other value. */
function testsOf(column: Bound, plan: Plan): ((value: Bound) => Bound)[] {
  if (column.kind !== 'column') return [];
  const [input] = plan.inputs;
  switch (plan.kind) {
    case 'filter': {
      const own = conjunctsOf(plan.predicate).filter(
        (test) =>
          columnsOf(test).length === 1 && columnsOf(test)[0] === column.name && !mayFail(test),
      );
      return [
        ...testsOf(column, input),
        ...own.map((test) => (value: Bound) => replaceColumns(test, () => value)),
      ];
    }
    case 'project':
      return testsOf(beforeProjection(column, plan), input);
    case 'aggregate':
      return plan.keys.flatMap(({ name, expr }) =>
        name === column.name ? testsOf(expr, input) : [],
      );
    case 'sort':
      return testsOf(column, input);
    default:
      return [];
  }
}

/** A filter on one side's key holds for the keys that it is joined with. */
export function pushAcrossKeys(region: Region): Region {
  const graph = new JoinGraph(region);
  const added = region.relations.map((): Bound[] => []);
  for (const keyClass of graph.classes) {
    // Equal floats may differ in sign, and estimates in what rounding hides.
    const keys = graph.keysOf(keyClass).filter(({ expr, position }) => {
      const isExact =
        expr.type.kind !== 'float' && !readsEstimate(expr, region.relations[position].plan);
      return isExact && !mayFail(expr);
    });
    for (const source of keys) {
      const { plan, how } = region.relations[source.position];
      const tests = how === 'inner' || how === 'semi' ? testsOf(source.expr, plan) : [];
      for (const { position, expr } of keys.filter((key) => key !== source))
        added[position].push(...tests.map((test) => test(expr)));
    }
  }
  return withPlans(region, ({ plan }, position) => keeping(plan, added[position]));
}
