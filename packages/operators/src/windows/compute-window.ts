import { Frame, LazyColumn, take, type Column } from '@ballpark/core';
import type { Scaling } from '../aggregates/aggregate-function.js';
import { isPerPartition, windowFunction } from './functions.js';
import type { Layout } from './layout.js';
import { movingAggregate } from './moving-aggregates.js';
import { wholePartitionAggregate } from './whole-partitions.js';
import type { NamedWindowCall } from './window.js';

function computeOutput(layout: Layout, output: NamedWindowCall, scaling: Scaling): Column {
  const { call } = output;
  if (isPerPartition(call)) return wholePartitionAggregate(layout, output, scaling);
  const compute = windowFunction(call.name)?.compute ?? movingAggregate;
  return take(compute(layout, call), layout.positions);
}

/** The outputs alone, in the order of the rows. Only aggregates of whole partitions are scaled. */
export function computeWindow(
  layout: Layout,
  outputs: readonly NamedWindowCall[],
  scaling: Scaling,
): Frame {
  const columns = outputs.map(
    (output) => [output.name, LazyColumn.of(() => computeOutput(layout, output, scaling))] as const,
  );
  return new Frame(layout.length, new Map(columns));
}
