import type { Bound } from '@ballpark/core';
import { columnNode } from '../../binding/nodes.js';
import { mayFail } from '../../functions/registry.js';
import { aggregateNode } from '../../plan/aggregate-node.js';
import { equal, equalityIn, joinOn, keeping } from '../../plan/conditions.js';
import type { Plan } from '../../plan/plan.js';
import { isUnchanged, projectNode } from '../../plan/project-node.js';
import { contains, setIn, setOf, type Condition, type JoinGraph, type KeyClass } from './graph.js';
import { driverOf, type JoinTree, type Region } from './region.js';

/** What may fail waits until every join has dropped its rows, unless it may be needed as a key. */
function goesLast({ expr, set }: Condition): boolean {
  const isOfSeveral = (set & (set - 1)) !== 0;
  return set === 0 || (mayFail(expr) && !(isOfSeveral && equalityIn(expr)));
}

function exprsOf(conditions: readonly Condition[]): Bound[] {
  return conditions.filter((condition) => !goesLast(condition)).map(({ expr }) => expr);
}

/** The driver's own member if there is one, since that is the one that may be clustered. */
function keyIn(tree: JoinTree, { members }: KeyClass): Bound {
  const present = members.filter(({ position }) => contains(setIn(tree), setOf(position)));
  return (present.find(({ position }) => position === driverOf(tree)) ?? present[0]).expr;
}

function leafOf(position: number, graph: JoinGraph): Plan {
  const { plan, how } = graph.relations[position];
  if (how !== 'inner') return plan;
  const ownEqualities = graph.classes.flatMap(({ members }) => {
    const [first, ...rest] = members.filter((member) => member.position === position);
    return rest.map(({ expr }) => equal(first.expr, expr));
  });
  return keeping(plan, [
    ...ownEqualities,
    ...exprsOf(graph.others.filter(({ set }) => set === setOf(position))),
  ]);
}

function planOf(tree: JoinTree, graph: JoinGraph): Plan {
  if (typeof tree === 'number') return leafOf(tree, graph);
  const [left, right] = [tree.left, tree.right].map((side) => planOf(side, graph));
  const [leftSet, rightSet] = [tree.left, tree.right].map(setIn);
  const prefer = tree.method === 'merge' ? undefined : tree.method;
  const further = exprsOf(graph.conditionsBetween(leftSet, rightSet));
  const outer = graph.outerIn(rightSet);
  if (outer === undefined) {
    const keys = graph
      .classesBetween(leftSet, rightSet)
      .map((each) => equal(keyIn(tree.left, each), keyIn(tree.right, each)));
    return keeping(joinOn(left, right, 'inner', keys, prefer), further);
  }

  const { how } = graph.relations[outer];
  const keys = graph.outerKeys[outer];
  const matching = (own: readonly Bound[]): Bound[] => [
    ...keys.map(({ keyClass }, i) => equal(keyIn(tree.left, keyClass), own[i])),
    ...graph.outerConditions[outer].map(({ expr }) => expr),
  ];
  const on = matching(keys.map(({ expr }) => expr));
  if (tree.isFlipped) return keeping(joinOn(right, left, 'right', on, prefer), further);
  if (how === 'semi' && prefer === 'evolving' && right.isAppendOnly) {
    // How many more distinct keys will come says how many more rows will match. More rows do not.
    const distinct = aggregateNode(
      right,
      keys.map(({ expr }, i) => ({ name: `${right.schema[0].name} #${i}`, expr })),
      [],
    );
    return joinOn(left, distinct, how, matching(distinct.schema.map(columnNode)), prefer);
  }
  return keeping(joinOn(left, right, how, on, prefer), further);
}

/** The plan that joins a region's relations in one order. */
export function assemble(tree: JoinTree, graph: JoinGraph, { outputs }: Region): Plan {
  const rows = keeping(
    planOf(tree, graph),
    graph.others.filter(goesLast).map(({ expr }) => expr),
  );
  const isSame =
    outputs.length === rows.schema.length &&
    outputs.every((output, i) => isUnchanged(output) && output.name === rows.schema[i].name);
  return isSame ? rows : projectNode(rows, outputs);
}
