import { fileURLToPath } from 'node:url';
import { madeOnce } from '../support/data.js';
import { openDuckDb, sqlString } from '../support/duckdb.js';

/** Sorted by time, in 11 row groups. */
export const PUBLISHED_FLIGHTS = fileURLToPath(
  new URL('../data/flights-3m.parquet', import.meta.resolve('vega-datasets')),
);

/** A copy of all of them, or of the first, that DuckDB writes with these options of `COPY`. */
export function flightsAs(name: string, options: string, mostRows?: number): Promise<string> {
  const limit = mostRows === undefined ? '' : ` LIMIT ${mostRows}`;
  return madeOnce(`flights/${name}`, async (path) => {
    const db = await openDuckDb(1);
    await db.run(
      `COPY (FROM ${sqlString(PUBLISHED_FLIGHTS)}${limit}) TO ${sqlString(path)} (${options})`,
    );
  });
}

/** The same rows in the same order, in 98 row groups. */
export function finerFlights(): Promise<string> {
  return flightsAs('finer.parquet', 'FORMAT parquet, ROW_GROUP_SIZE 30000');
}
