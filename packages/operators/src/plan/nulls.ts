import { perNode, scalarAt, type Bound } from '@ballpark/core';
import { keepsUnmatchedLeft, keepsUnmatchedRight } from '../joins/join-table.js';
import { namesOf, type Plan } from './plan.js';
import { beforeProjection } from './project-node.js';

// These give null exactly when an argument is null. A function that is not listed is taken to do anything.
const STRICT = new Set(
  'eq ne lt le gt ge add sub mul div abs round floor ceil coerce cast not like inSorted'.split(' '),
);

/** Whether an expression is sure to be null where these columns are. */
export function isNullWithout(expr: Bound, columns: readonly string[]): boolean {
  if (expr.kind !== 'call')
    return expr.kind === 'column' ? columns.includes(expr.name) : expr.value === null;
  return STRICT.has(expr.name) && expr.args.some((arg) => isNullWithout(arg, columns));
}

/** Whether a condition is sure not to be true where these columns are null. */
export function failsWithout(condition: Bound, columns: readonly string[]): boolean {
  if (condition.kind === 'call') {
    const { name, args } = condition;
    if (name === 'and') return args.some((arg) => failsWithout(arg, columns));
    if (name === 'or') return args.every((arg) => failsWithout(arg, columns));
    if (name === 'isNotNull') return isNullWithout(args[0], columns);
  }
  return isNullWithout(condition, columns);
}

function columnMayBeNull(column: Bound & { kind: 'column' }, plan: Plan): boolean {
  const [input, right] = plan.inputs;
  switch (plan.kind) {
    case 'scan': {
      const flags = plan.table.statistics(column.name)?.hasNulls;
      return !flags || plan.kept.some((partition) => scalarAt(flags, partition) !== 0);
    }
    case 'filter':
      return !failsWithout(plan.predicate, [column.name]) && mayBeNull(column, input);
    case 'project':
      return mayBeNull(beforeProjection(column, plan), input);
    case 'aggregate': {
      const key = plan.keys.find(({ name }) => name === column.name);
      return !key || mayBeNull(key.expr, input);
    }
    case 'join':
      return namesOf(input.schema).includes(column.name)
        ? keepsUnmatchedRight(plan.spec.how) || mayBeNull(column, input)
        : keepsUnmatchedLeft(plan.spec.how) || mayBeNull(column, right);
    case 'limit':
    case 'shared':
    case 'sort':
    case 'union':
      return plan.inputs.some((each) => mayBeNull(column, each));
    default:
      return true;
  }
}

// A plan that is read twice at each level would otherwise be walked once for each path to it.
const answersAbout = perNode<Plan, Map<string, boolean>>(() => new Map());

/** False only where the plan, or its files' statistics, rule a null out. */
export function mayBeNull(expr: Bound, plan: Plan): boolean {
  if (expr.kind === 'column') {
    const answer = answersAbout(plan).get(expr.name) ?? columnMayBeNull(expr, plan);
    answersAbout(plan).set(expr.name, answer);
    return answer;
  }
  if (expr.kind !== 'call') return expr.value === null;
  return !STRICT.has(expr.name) || expr.args.some((arg) => mayBeNull(arg, plan));
}
