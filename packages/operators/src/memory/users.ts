import { kindOf } from '../plan/kinds.js';
import type { Plan } from '../plan/plan.js';
import type { MemoryUser } from './messages.js';

/** The rows that a query's states carry. A join may be why they are so many, so it is named. */
export function resultOf(plan: Plan): MemoryUser {
  if (plan.kind === 'project' || plan.kind === 'filter') return resultOf(plan.inputs[0]);
  const advice = 'aggregate the rows, limit them, write them to a file';
  const join = plan.kind === 'join' && kindOf(plan).memoryUser?.(plan);
  return join
    ? { name: `the result of ${join.name}`, advice: `Check the join's keys, ${advice}` }
    : { name: 'the rows of the result', advice: `Select fewer columns, ${advice}` };
}

/** Only an error needs the words, so they are put together late. */
export function userOf(node: Plan): () => MemoryUser {
  return () => kindOf(node).memoryUser?.(node) ?? resultOf(node);
}
