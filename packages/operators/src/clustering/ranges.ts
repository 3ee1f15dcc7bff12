import {
  BallparkError,
  compareBytes,
  describeScalar,
  isNested,
  isPiece,
  perNode,
  quote,
  scalarAt,
  type Clustering,
  type ColumnStatistics,
  type DataType,
  type KeyRange,
  type NamedType,
  type Scalar,
  type Table,
  type Whole,
} from '@ballpark/core';

export type Ranges = ReadonlyMap<number, KeyRange>;

/** Statistics say nothing of NaN, so a float's ranges are only known by reading it. */
export function canCluster(type: DataType): boolean {
  return !isNested(type) && type.kind !== 'float' && type.kind !== 'null';
}

export function compareKeys(left: Scalar, right: Scalar): number {
  if (ArrayBuffer.isView(left) && ArrayBuffer.isView(right)) {
    return compareBytes(left, 0, left.length, right, 0, right.length);
  }
  // NaN equals itself, and sorts above every number.
  if (left !== left || right !== right) return Number(left !== left) - Number(right !== right);
  return (left as Whole) < (right as Whole) ? -1 : (left as Whole) > (right as Whole) ? 1 : 0;
}

export const inKeyOrder: (ranges: Ranges) => readonly [partition: number, range: KeyRange][] =
  perNode((ranges) =>
    [...ranges].sort(([, a], [, b]) => compareKeys(a.min, b.min) || compareKeys(a.max, b.max)),
  );

const rangesIn = perNode((statistics: ColumnStatistics): Ranges | undefined => {
  const ranges = new Map<number, KeyRange>();
  for (let i = 0; i < statistics.min.length; i++) {
    if (scalarAt(statistics.hasValues, i) === 0) continue;
    const [min, max] = [scalarAt(statistics.min, i), scalarAt(statistics.max, i)];
    if (min === null || max === null) return undefined;
    // Copies, because a view would take all of the statistics along to each task.
    ranges.set(
      i,
      ArrayBuffer.isView(min)
        ? { min: min.slice(), max: (max as Uint8Array).slice() }
        : { min, max },
    );
  }
  return ranges;
});

/** Nothing unless every partition with values has bounds. */
export function rangesFromStatistics(table: Table, column: string): Ranges | undefined {
  const statistics = table.statistics(column);
  return statistics && rangesIn(statistics);
}

/** Two ranges that share more than an end, if there are any. */
export function firstOverlap(ranges: Ranges): [KeyRange, KeyRange] | undefined {
  const sorted = inKeyOrder(ranges).map(([, range]) => range);
  const second = sorted.findIndex(
    (range, i) => i > 0 && compareKeys(range.min, sorted[i - 1].max) < 0,
  );
  return second < 0 ? undefined : [sorted[second - 1], sorted[second]];
}

export function clusteringFrom(
  table: Table,
  column: string,
  ranges: Ranges,
  isDeclared: boolean,
): Clustering {
  const sorted = inKeyOrder(ranges).map(([, range]) => range);
  const spansThree = sorted.some(
    (range, i) => i > 1 && compareKeys(range.min, sorted[i - 2].max) === 0,
  );
  const hasOneKey =
    sorted.length < 2 || compareKeys(sorted[0].min, sorted[sorted.length - 1].max) === 0;
  return { column, table: table.label, ranges, isDeclared, isFine: !spansThree && !hasOneKey };
}

/** Whether its partitions can be read in any task and in any order, with nothing to check afterwards. */
export function hasPlainPartitions(table: Table): boolean {
  return !table.guesses && table.partitions.every(isPiece);
}

export function inferClustering(table: Table, { name, type }: NamedType): Clustering | undefined {
  const ranges =
    canCluster(type) && hasPlainPartitions(table) ? rangesFromStatistics(table, name) : undefined;
  return ranges && !firstOverlap(ranges) ? clusteringFrom(table, name, ranges, false) : undefined;
}

export function notClustered(
  table: string,
  { name, type }: NamedType,
  overlap: readonly KeyRange[],
): BallparkError {
  const [first, second] = overlap.map(
    ({ min, max }) => `${describeScalar(min, type)} to ${describeScalar(max, type)}`,
  );
  return new BallparkError(
    'NOT_CLUSTERED',
    `The rows of ${table} are not clustered by ${quote(name)}: one partition holds ${first}, and ` +
      `another ${second}. Sort the data, or leave out clusteredBy.`,
  );
}
