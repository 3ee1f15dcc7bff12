import { Frame, INT32, LazyColumn, numberColumn, take, type Column } from '@ballpark/core';
import type { Scaling } from '../aggregates/aggregate-function.js';
import { aggregationOf, inferRows } from '../aggregates/aggregation.js';
import { GroupMerger, groupsOf } from '../aggregates/group-merger.js';
import { columnNode } from '../binding/nodes.js';
import { partialAggregate } from '../steps/partial-aggregate.js';
import type { Layout } from './layout.js';
import { canMove } from './moving-aggregates.js';
import type { NamedWindowCall } from './window.js';

/** An aggregate of each row's partition, by row. */
export function wholePartitionAggregate(
  layout: Layout,
  output: NamedWindowCall,
  scaling: Scaling,
): Column {
  const { groups } = layout.grouping;
  // The output's name is one that the rows do not have.
  const key = { name: 'partition', expr: columnNode({ name: output.name, type: INT32 }) };
  const numbers = new Frame(
    groups.length,
    new Map([[output.name, LazyColumn.of(() => numberColumn(groups))]]),
  );
  const rows = Frame.beside([layout.rows, numbers]);
  const mayDependOnOrder = layout.keys.orderBy.length > 0 && !canMove(output.call);

  const keys = layout.keys.partitionBy.length > 0 ? [key] : [];
  const aggregation = aggregationOf(keys, [{ name: 'value', call: output.call }], false);
  const { partial } = aggregation;
  const ordered = mayDependOnOrder ? rows.take(layout.order) : rows;
  const merger = new GroupMerger(partial);
  merger.add(groupsOf(partialAggregate(ordered, partial, layout.evaluation).toBatch(), partial));
  // In either order the partitions first come by their numbers, so those are the groups' too.
  return take(inferRows(aggregation, merger.read(), scaling).column('value'), groups);
}
