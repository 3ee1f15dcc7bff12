import {
  BallparkError,
  columnOf,
  columnsOf,
  Frame,
  numberColumn,
  perNode,
  scalarAt,
  type Bound,
  type Column,
  type ColumnStatistics,
  type DataType,
  type Scalar,
  type Table,
} from '@ballpark/core';
import { canCluster, compareKeys } from '../clustering/ranges.js';
import { EXACT, evaluate } from '../codegen/expression-loop.js';

/** Partitions, or the parts of one, as their statistics describe them. */
export interface Parts extends Pick<Table, 'statistics'> {
  readonly count: number;
}

/** A column's one value in each partition, which may be null. Nothing where it may have several. */
const constantsOf = perNode(({ min, max, hasNulls, hasValues }: ColumnStatistics) =>
  Array.from({ length: min.length }, (_, i): Scalar | undefined => {
    if (scalarAt(hasValues, i) === 0) return null;
    const [least, greatest] = [scalarAt(min, i), scalarAt(max, i)];
    const isKnown = scalarAt(hasNulls, i) === 0 && least !== null && greatest !== null;
    return isKnown && compareKeys(least, greatest) === 0 ? least : undefined;
  }),
);

function typeIn(expr: Bound, name: string): DataType {
  if (expr.kind !== 'call') return expr.type;
  return typeIn(expr.args.find((arg) => columnsOf(arg).includes(name)) as Bound, name);
}

/**
 * Computes a condition for the partitions in which each of its columns has one value, as one from a
 * folder's name has. The result is false only where that shows that no row gives `wanted`.
 */
export function mayGiveWhereConstant(
  parts: Parts,
  condition: Bound,
  wanted: boolean,
): Column | undefined {
  const inputs = columnsOf(condition).map((name) => {
    const type = typeIn(condition, name);
    const statistics = canCluster(type) ? parts.statistics(name) : undefined;
    return { name, type, values: statistics ? constantsOf(statistics) : [] };
  });
  const settled = [...new Array(parts.count).keys()].filter((i) =>
    inputs.every(({ values }) => values[i] !== undefined),
  );
  if (inputs.length === 0 || settled.length === 0) return undefined;
  const columns = new Map(
    inputs.map(({ name, type, values }) => [
      name,
      columnOf(
        type,
        settled.map((i) => values[i] as Scalar),
      ),
    ]),
  );
  try {
    const results = evaluate(Frame.of({ length: settled.length, columns }), condition, EXACT);
    const mayGive = new Uint8Array(parts.count).fill(1);
    settled.forEach(
      (partition, i) => (mayGive[partition] = Number(scalarAt(results, i) === Number(wanted))),
    );
    return numberColumn(mayGive);
  } catch (error) {
    // Another condition may keep that value from ever getting here, so let the rows decide.
    if (error instanceof BallparkError) return undefined;
    throw error;
  }
}
