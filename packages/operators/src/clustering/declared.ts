import { map, of, toArray, type Observable } from 'rxjs';
import {
  columnIn,
  describeValue,
  findField,
  invalidArgument,
  isNested,
  quote,
  scalarAt,
  typeName,
  type Clustering,
  type KeyRange,
  type NamedType,
  type Piece,
  type Table,
  type TaskScheduler,
} from '@ballpark/core';
import { stateNames } from '../aggregates/accumulator-kinds.js';
import { columnNode } from '../binding/nodes.js';
import { newRunId, orderedMap, supplyOf, windowFor } from '../runtime/ordered-map.js';
import type { PartialAggregateStep } from '../steps/partial-aggregate.js';
import {
  canCluster,
  clusteringFrom,
  firstOverlap,
  hasPlainPartitions,
  notClustered,
  rangesFromStatistics,
  type Ranges,
} from './ranges.js';

/** Reads the one column of every partition for its least and greatest value. */
function measureRanges(
  table: Table,
  field: NamedType,
  scheduler: TaskScheduler,
): Observable<Ranges> {
  const accumulators = ['least', 'greatest'].map((kind) => ({ kind, args: [columnNode(field)] }));
  const step: PartialAggregateStep = { kind: 'partialAggregate', keys: [], accumulators };
  const runId = newRunId();
  return orderedMap(
    supplyOf(table.partitions as readonly Piece[]),
    (partition) =>
      scheduler.run({ runId, location: partition.locate([field.name]), branches: [[step]] }),
    () => windowFor(scheduler),
  ).pipe(
    map(([{ batch }], partition): [number, KeyRange] => {
      const [min, max] = accumulators.map((spec, i) =>
        scalarAt(columnIn(batch, stateNames(spec, i)[0]), 0),
      );
      return [partition, { min, max }];
    }),
    toArray(),
    map((ranges) => new Map(ranges.filter(([, { min }]) => min !== null))),
  );
}

/** Checks a declaration before the first state: by the statistics if they can, or else by reading. */
export function verifiedClustering(
  table: Table,
  name: unknown,
  scheduler: TaskScheduler,
): Observable<Clustering> {
  if (typeof name !== 'string')
    throw invalidArgument(`clusteredBy is a column's name, not ${describeValue(name)}.`);
  const field = findField(table.fields, name);
  if (isNested(field.type)) {
    throw invalidArgument(
      `Rows cannot be clustered by ${quote(name)}, which is ${typeName(field.type)}.`,
    );
  }
  if (!hasPlainPartitions(table))
    throw invalidArgument(`clusteredBy cannot be checked for ${table.label}, which is text.`);
  const stated = canCluster(field.type) ? rangesFromStatistics(table, name) : undefined;
  return (
    stated && !firstOverlap(stated) ? of(stated) : measureRanges(table, field, scheduler)
  ).pipe(
    map((ranges) => {
      const overlap = firstOverlap(ranges);
      if (overlap) throw notClustered(table.label, field, overlap);
      return clusteringFrom(table, name, ranges, true);
    }),
  );
}
