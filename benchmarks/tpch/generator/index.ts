import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import { customerQuery, supplierQuery } from './businesses.js';
import { buildTextPool, loadTextPool } from './comments.js';
import { nationQuery, regionQuery } from './geography.js';
import { lineitemQuery, ordersQuery } from './orders.js';
import { partQuery, partsuppQuery } from './parts.js';
import { stringLiteral, type Sql } from './sql.js';
import { cardinalitiesAt, TPCH_TABLES, type Cardinalities, type TpchTable } from './tables.js';

export { TPCH_TABLES, type TpchTable };

export interface TpchOptions {
  /** The scale factor, from 0.001 up. Scale 1 has six million line items. */
  scale: number;
  folder: string;
  /** Rows per Parquet row group. DuckDB closes a group up to 2,047 rows after this count. */
  rowGroupSize?: number;
}

const TABLE_QUERIES: Record<TpchTable, (cardinalities: Cardinalities) => Sql> = {
  region: regionQuery,
  nation: nationQuery,
  supplier: supplierQuery,
  customer: customerQuery,
  part: partQuery,
  partsupp: partsuppQuery,
  orders: ordersQuery,
  lineitem: lineitemQuery,
};

/**
 * Writes each TPC-H table to `<folder>/<table>.parquet`, sorted by its primary key, and returns the
 * paths. The data follows the specification's rules, but its random values are not the official
 * generator's. A file that exists is kept as it is, so use one folder per set of options.
 */
export async function generateTpch({
  scale,
  folder,
  rowGroupSize,
}: TpchOptions): Promise<Record<TpchTable, string>> {
  const cardinalities = cardinalitiesAt(scale);
  if (rowGroupSize !== undefined && !(Number.isSafeInteger(rowGroupSize) && rowGroupSize > 0)) {
    throw new RangeError(`The row group size must be a positive integer, not ${rowGroupSize}.`);
  }
  const paths = Object.fromEntries(
    TPCH_TABLES.map((table) => [table, join(folder, `${table}.parquet`)]),
  ) as Record<TpchTable, string>;
  const missingTables = TPCH_TABLES.filter((table) => !existsSync(paths[table]));
  if (missingTables.length === 0) return paths;

  await mkdir(folder, { recursive: true });
  const textPool = buildTextPool();
  const instance = await DuckDBInstance.create();
  const writeInTurn = async (tables: TpchTable[]): Promise<void> => {
    const connection = await instance.connect();
    try {
      await loadTextPool(connection, textPool);
      for (const table of tables) {
        const query = TABLE_QUERIES[table](cardinalities);
        await writeParquet(connection, query, paths[table], rowGroupSize);
      }
    } finally {
      connection.closeSync();
    }
  };
  // A table streams on one thread, and lineitem takes longer than all the others together.
  const outcomes = await Promise.allSettled([
    writeInTurn(missingTables.filter((table) => table === 'lineitem')),
    writeInTurn(missingTables.filter((table) => table !== 'lineitem')),
  ]);
  instance.closeSync();
  for (const outcome of outcomes) {
    if (outcome.status === 'rejected') throw outcome.reason;
  }
  return paths;
}

/** The file gets its name only when complete, so an interrupted run leaves no truncated table. */
async function writeParquet(
  connection: DuckDBConnection,
  query: Sql,
  path: string,
  rowGroupSize: number | undefined,
): Promise<void> {
  const partialPath = `${path}.${randomUUID()}.partial`;
  const settings = ['FORMAT parquet', 'COMPRESSION snappy'];
  if (rowGroupSize !== undefined) settings.push(`ROW_GROUP_SIZE ${rowGroupSize}`);
  try {
    await connection.run(
      `COPY (${query}) TO ${stringLiteral(partialPath)} (${settings.join(', ')})`,
    );
    await rename(partialPath, path);
  } finally {
    await rm(partialPath, { force: true });
  }
}
