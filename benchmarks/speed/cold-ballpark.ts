// Runs one query in a process of its own. `performance.now()` counts from that process's start.
import { readParquet, workerPool } from 'ballpark';
import { THREADS } from '../suites/settings.js';
import { peakMegabytes } from '../support/peak-memory.js';
import type { Tables } from '../tpch/tables.js';
import type { ColdRequest, ColdRun } from './cold-run.js';
import { hasRealRows } from './scoring.js';
import { watchQuery } from './watch.js';

const { files, query, seed } = JSON.parse(process.argv[2]) as ColdRequest;
const scheduler = workerPool({ size: THREADS });
const tables = Object.fromEntries(
  Object.entries(files).map(([name, path]) => [name, readParquet(path)]),
) as Tables;
let firstMs: number | undefined;

await watchQuery(query.text, tables, { scheduler, seed }, (rows, isFinal) => {
  const ms = performance.now();
  if (isFinal) {
    const run: ColdRun = { firstMs: firstMs ?? ms, exactMs: ms, peakMb: peakMegabytes(), rows };
    process.send?.(run);
  } else if (firstMs === undefined && hasRealRows(rows, query.measures)) firstMs = ms;
});
