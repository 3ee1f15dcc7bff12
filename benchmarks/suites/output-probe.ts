// Writes one file in a process of its own, and prints the time and that process's peak memory.
import { extname } from 'node:path';
import { peakMegabytes } from '../support/peak-memory.js';
import { THREADS } from './settings.js';

const { source, path, copy } = JSON.parse(process.argv[2]) as {
  source: string;
  path: string;
  /** DuckDB's statement, if it is DuckDB's turn. */
  copy?: string;
};

/** Each engine is loaded only for its own turn, so that the other's memory does not count. */
async function prepare(): Promise<() => Promise<unknown>> {
  if (copy) {
    const db = await (await import('../support/duckdb.js')).openDuckDb(THREADS);
    return () => db.run(copy);
  }
  const ballpark = await import('ballpark');
  const { col, readParquet, where, withOptions, workerPool } = ballpark;
  const writers = {
    '.parquet': ballpark.writeParquet,
    '.arrow': ballpark.writeArrow,
    '.csv': ballpark.writeCsv,
    '.jsonl': ballpark.writeJson,
  };
  const edf = readParquet(source).pipe(
    where(col('l_quantity').lt(10)),
    withOptions({ scheduler: workerPool({ size: THREADS }) }),
  );
  return () => writers[extname(path) as keyof typeof writers](edf, path);
}

const write = await prepare();
const start = performance.now();
await write();
const ms = performance.now() - start;
console.log(JSON.stringify({ ms, peakMb: peakMegabytes() }));
