// DuckDB's side of cold-ballpark.ts.
import { THREADS } from '../suites/settings.js';
import { createViews, openDuckDb, timeDuckDb } from '../support/duckdb.js';
import { peakMegabytes } from '../support/peak-memory.js';
import type { ColdRequest, ColdRun } from './cold-run.js';

const { files, query } = JSON.parse(process.argv[2]) as ColdRequest;
const db = await openDuckDb(THREADS);
await createViews(db, files);
const readyMs = performance.now();
const { ms, rows } = await timeDuckDb(db, query.text);
const exactMs = readyMs + ms;
const run: ColdRun = { firstMs: exactMs, exactMs, peakMb: peakMegabytes(), rows };
process.send?.(run);
