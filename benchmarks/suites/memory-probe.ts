// Runs one query in a process of its own, and prints that process's peak memory in kB.
import { finalState, withOptions, workerPool } from 'ballpark';
import { PIPELINES } from '../tpch/pipelines/index.js';
import { tablesOf, type Files } from '../tpch/tables.js';
import { THREADS } from './settings.js';

const { files, scale, query } = JSON.parse(process.argv[2]) as {
  files: Files;
  scale: number;
  query: number;
};
const scheduler = workerPool({ size: THREADS });
await finalState(PIPELINES[query](tablesOf(files), scale).pipe(withOptions({ scheduler })));
console.log(process.resourceUsage().maxRSS);
