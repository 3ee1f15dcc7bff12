import { aggregateNode, type AggregateNode } from '../plan/aggregate-node.js';
import { unclustered } from '../plan/fields.js';
import type { Plan } from '../plan/plan.js';
import { isPerPartition } from './functions.js';
import type { Window } from './window.js';

/** The aggregate that has a group for each of a window's partitions, with the outputs that fit it. */
export function partitionAggregate(input: Plan, { partitionBy, outputs }: Window): AggregateNode {
  const keys = partitionBy.map((expr, i) => {
    let name = `partition ${i}`;
    while (outputs.some((output) => output.name === name)) name += '#';
    return { name, expr };
  });
  const aggregates = outputs.filter(({ call }) => isPerPartition(call));
  // A clustered aggregate holds back its open groups, but every row needs a value.
  return aggregateNode({ ...input, schema: unclustered(input.schema) }, keys, aggregates);
}
