import { BOOLEAN, columnsOf, conjunctsOf, identityOf, isBytes, type Bound } from '@ballpark/core';
import { callNode, connect, literalNode } from '../binding/nodes.js';
import { onlyFilters, type JoinKind, type JoinSpec } from '../joins/join-table.js';
import { filterNode } from './filter-node.js';
import { joinNode } from './join-node.js';
import { mayBeNull } from './nulls.js';
import { namesOf, type Plan } from './plan.js';

/** A test of two values for equality, under which nulls may or may not be equal. */
export interface Equality {
  readonly sides: readonly Bound[];
  readonly matchesNulls: boolean;
  /** The same test of two other values. */
  between(left: Bound, right: Bound): Bound;
}

export function equal(left: Bound, right: Bound): Bound {
  return callNode('eq', [left, right], BOOLEAN);
}

export function notDistinct(left: Bound, right: Bound): Bound {
  return callNode('not', [callNode('isDistinctFrom', [left, right], BOOLEAN)], BOOLEAN);
}

export function equalityIn(condition: Bound): Equality | undefined {
  if (condition.kind !== 'call') return undefined;
  if (condition.name === 'eq')
    return { sides: condition.args, matchesNulls: false, between: equal };
  const [inner] = condition.args;
  const isNotDistinct =
    condition.name === 'not' && inner.kind === 'call' && inner.name === 'isDistinctFrom';
  return isNotDistinct
    ? { sides: inner.args, matchesNulls: true, between: notDistinct }
    : undefined;
}

/** The parts of some conditions, each once. */
function distinctConjuncts(conditions: readonly Bound[]): Bound[] {
  const parts = conditions.flatMap(conjunctsOf);
  return [...new Map(parts.map((part) => [identityOf(part), part])).values()];
}

export function keeping(plan: Plan, conditions: readonly Bound[]): Plan {
  return conditions.length > 0
    ? filterNode(plan, connect('and', distinctConjuncts(conditions)))
    : plan;
}

/** Whether an expression needs no column that the plan lacks. */
export function isOver(expr: Bound, { schema }: Plan): boolean {
  return columnsOf(expr).every((name) => schema.some((field) => field.name === name));
}

/** Two keys that are never null, and that together tell a null from every value. */
function nullSafeKeys(key: Bound): Bound[] {
  const filler = literalNode(isBytes(key.type) ? new Uint8Array(0) : 0, key.type);
  const isNull = callNode('isNull', [key], BOOLEAN);
  return key.type.kind === 'null'
    ? [isNull]
    : [callNode('coalesce', [key, filler], key.type), isNull];
}

/** The keys of each side that a condition amounts to, if it does. */
export function keysIn(condition: Bound, left: Plan, right: Plan): [Bound[], Bound[]] | undefined {
  const { sides = [], matchesNulls } = equalityIn(condition) ?? {};
  const [ofLeft, ofRight] = [left, right].map((plan) =>
    sides.find((side) => columnsOf(side).length > 0 && isOver(side, plan)),
  );
  if (!ofLeft || !ofRight) return undefined;
  return matchesNulls && mayBeNull(ofLeft, left) && mayBeNull(ofRight, right)
    ? [nullSafeKeys(ofLeft), nullSafeKeys(ofRight)]
    : [[ofLeft], [ofRight]];
}

/** A join on any conditions, of which the equalities become its keys. */
export function joinOn(
  left: Plan,
  right: Plan,
  how: JoinKind,
  conditions: readonly Bound[],
  prefer?: JoinSpec['prefer'],
): Plan {
  const parts = distinctConjuncts(conditions);
  const keys = parts.map((part) => keysIn(part, left, right));
  const rest = parts.filter((_, i) => !keys[i]);
  const used = onlyFilters(how) ? rest.flatMap(columnsOf) : namesOf(right.schema);
  return joinNode(left, right, {
    how,
    leftKeys: keys.flatMap((pair) => pair?.[0] ?? []),
    rightKeys: keys.flatMap((pair) => pair?.[1] ?? []),
    condition: rest.length > 0 ? connect('and', rest) : undefined,
    carried: right.schema
      .filter(({ name }) => used.includes(name))
      .map(({ name, type }) => ({ name, type })),
    prefer,
  });
}

export function conditionsOfJoin({ leftKeys, rightKeys, condition }: JoinSpec): Bound[] {
  return [
    ...leftKeys.map((key, i) => equal(key, rightKeys[i])),
    ...(condition ? conjunctsOf(condition) : []),
  ];
}
