import { conjunctsOf, type Bound } from '@ballpark/core';
import { literalNode } from '../binding/nodes.js';
import { keepsUnmatchedLeft, keepsUnmatchedRight } from '../joins/join-table.js';
import { conditionsOfJoin, joinOn, keeping } from '../plan/conditions.js';
import { filterNode } from '../plan/filter-node.js';
import { joinNode } from '../plan/join-node.js';
import { failsWithout, isNullWithout } from '../plan/nulls.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { projectNode, unchanged } from '../plan/project-node.js';

/** An outer join need not make the unmatched rows that the filter after it would drop. */
export function tightenOuterJoin(node: Plan): Plan | undefined {
  const [join] = node.inputs;
  if (node.kind !== 'filter' || join.kind !== 'join') return undefined;
  const [left, right] = join.inputs;
  const { how } = join.spec;
  if (!keepsUnmatchedLeft(how) && !keepsUnmatchedRight(how)) return undefined;
  const keepsLeft = keepsUnmatchedLeft(how) && !failsWithout(node.predicate, namesOf(right.schema));
  const keepsRight =
    keepsUnmatchedRight(how) && !failsWithout(node.predicate, namesOf(left.schema));
  const needed = keepsLeft ? (keepsRight ? 'full' : 'left') : keepsRight ? 'right' : 'inner';
  if (needed === how) return undefined;
  return filterNode(joinNode(left, right, { ...join.spec, how: needed }), node.predicate);
}

/** A left join of which only the rows with a null right key are kept is an anti join. */
export function findAntiJoin(node: Plan): Plan | undefined {
  const [join] = node.inputs;
  if (node.kind !== 'filter' || join.kind !== 'join' || join.spec.how !== 'left') return undefined;
  const [left, right] = join.inputs;
  const isUnmatched = (test: Bound): boolean => {
    const [tested] = test.kind === 'call' && test.name === 'isNull' ? test.args : [];
    return (
      tested?.kind === 'column' &&
      join.spec.rightKeys.some((key) => isNullWithout(key, [tested.name]))
    );
  };
  const conditions = conjunctsOf(node.predicate);
  if (!conditions.some(isUnmatched)) return undefined;
  const nulls = join.spec.carried.map(({ name, type }) => ({
    name,
    expr: literalNode(null, type),
  }));
  const unmatched = joinOn(left, right, 'anti', conditionsOfJoin(join.spec));
  return keeping(projectNode(unmatched, [...left.schema.map(unchanged), ...nulls]), conditions);
}
