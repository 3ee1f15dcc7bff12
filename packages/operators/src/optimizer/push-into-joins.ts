import { conjunctsOf, type Bound } from '@ballpark/core';
import { mayFail } from '../functions/registry.js';
import { keepsUnmatchedLeft, keepsUnmatchedRight } from '../joins/join-table.js';
import { conditionsOfJoin, isOver, joinOn, keeping, keysIn } from '../plan/conditions.js';
import { readsEstimate } from '../plan/filter-node.js';
import type { JoinNode } from '../plan/join-node.js';
import type { Plan } from '../plan/plan.js';

/**
 * Gives each side that may take them the conditions that are about it alone, and returns the rest.
 * One that may fail stays, since the join may drop the very rows that it would fail on.
 */
function distribute(
  conditions: readonly Bound[],
  { inputs }: JoinNode,
  mayTake: readonly boolean[],
): { sides: Plan[]; rest: Bound[] } {
  const homes = conditions.map((condition) =>
    mayFail(condition) ? -1 : inputs.findIndex((side, i) => mayTake[i] && isOver(condition, side)),
  );
  const at = (home: number): Bound[] => conditions.filter((_, i) => homes[i] === home);
  return { sides: inputs.map((side, i) => keeping(side, at(i))), rest: at(-1) };
}

/**
 * Whether an inner join should test a condition itself. A filter allows for the error in the estimates
 * that it tests, so those stay in one, unless the join would then have to give every pair.
 */
function belongsInJoin(condition: Bound, join: JoinNode): boolean {
  const [left, right] = join.inputs;
  if (keysIn(condition, left, right)) return true;
  if (isOver(condition, left) || isOver(condition, right) || mayFail(condition)) return false;
  const givesAllPairs =
    join.spec.leftKeys.length === 0 && join.inputs.every((side) => side.primaryKey?.length !== 0);
  return givesAllPairs || !readsEstimate(condition, join);
}

export function pushFilterIntoJoin(node: Plan): Plan | undefined {
  const [join] = node.inputs;
  if (node.kind !== 'filter' || join.kind !== 'join') return undefined;
  const { how, prefer } = join.spec;
  const conditions = conjunctsOf(node.predicate);
  const mayTake = [!keepsUnmatchedRight(how), how === 'inner' || how === 'right'];
  const { sides, rest } = distribute(conditions, join, mayTake);
  const taken = how === 'inner' ? rest.filter((condition) => belongsInJoin(condition, join)) : [];
  if (rest.length === conditions.length && taken.length === 0) return undefined;
  const joined = joinOn(
    sides[0],
    sides[1],
    how,
    [...conditionsOfJoin(join.spec), ...taken],
    prefer,
  );
  return keeping(
    joined,
    rest.filter((condition) => !taken.includes(condition)),
  );
}

/** A part of a join's own condition filters a side, unless that side's unmatched rows are kept. */
export function pushJoinConditionDown(node: Plan): Plan | undefined {
  if (node.kind !== 'join' || !node.spec.condition) return undefined;
  const { how, prefer, leftKeys } = node.spec;
  const conditions = conditionsOfJoin(node.spec);
  const mayTake = [!keepsUnmatchedLeft(how) && how !== 'anti', !keepsUnmatchedRight(how)];
  const { sides, rest } = distribute(conditions, node, mayTake);
  const hasNewKey = rest
    .slice(leftKeys.length)
    .some((condition) => keysIn(condition, sides[0], sides[1]));
  return rest.length < conditions.length || hasNewKey
    ? joinOn(sides[0], sides[1], how, rest, prefer)
    : undefined;
}
