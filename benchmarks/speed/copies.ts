import { madeOnce } from '../support/data.js';
import { openDuckDb, sqlString } from '../support/duckdb.js';
import { tpchFiles, type Files } from '../tpch/tables.js';
import type { Peer } from './peer-process.js';

/** A scale's tables as `write` copies them. */
async function copiedFiles(
  scale: number,
  variant: string,
  write: (source: string, path: string) => Promise<unknown>,
): Promise<Files> {
  const copies: Record<string, string> = {};
  for (const [table, source] of Object.entries(await tpchFiles(scale))) {
    const name = `tpch-sf${scale}-${variant}/${table}.parquet`;
    copies[table] = await madeOnce(name, (path) => write(source, path));
  }
  return copies as Files;
}

/** The tables as Polars writes them, with Zstandard and its own row groups and encodings. */
export function polarsFiles(scale: number, polars: Peer): Promise<Files> {
  return copiedFiles(scale, 'polars-zstd', (...paths) => polars.call('writeZstandard', ...paths));
}

export async function regroupedFiles(scale: number, groupRows: number): Promise<Files> {
  // On more threads, DuckDB lets the sizes of its row groups vary.
  const db = await openDuckDb(1);
  const settings = `FORMAT parquet, COMPRESSION snappy, ROW_GROUP_SIZE ${groupRows}`;
  return copiedFiles(scale, `groups-${groupRows}`, (source, path) =>
    db.run(`COPY (FROM ${sqlString(source)}) TO ${sqlString(path)} (${settings})`),
  ).finally(() => db.closeSync());
}
