import { existsSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openDuckDb, sqlString } from '../support/duckdb.js';
import { dataFolder } from '../tpch/tables.js';

/** Sorted by time, in 11 row groups. */
export const PUBLISHED_FLIGHTS = fileURLToPath(
  new URL('../data/flights-3m.parquet', import.meta.resolve('vega-datasets')),
);

/** The same rows in the same order, in 98 row groups. */
export async function finerFlights(): Promise<string> {
  const path = dataFolder('flights/finer.parquet');
  if (existsSync(path)) return path;
  await mkdir(dirname(path), { recursive: true });
  const db = await openDuckDb(1);
  await db.run(
    `COPY (FROM ${sqlString(PUBLISHED_FLIGHTS)}) TO ${sqlString(`${path}.part`)} (FORMAT parquet, ROW_GROUP_SIZE 30000)`,
  );
  await rename(`${path}.part`, path);
  return path;
}
