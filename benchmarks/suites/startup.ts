import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { sqlString } from '../support/duckdb.js';
import { median } from '../support/measure.js';
import { printTable, printTarget } from '../support/report.js';
import { tpchFiles, type Files } from '../tpch/tables.js';
import { WARM_UP_RUNS, type Settings } from './settings.js';

const COMMAND = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));
const DUCKDB_SCRIPT = fileURLToPath(new URL('./startup-duckdb.js', import.meta.url));

function smallQueries({ nation, customer, part }: Files): Record<string, string> {
  return {
    '25 rows': `SELECT n_regionkey, count(*) AS n FROM ${sqlString(nation)} GROUP BY 1 ORDER BY 1`,
    '150,000 rows': `SELECT c_mktsegment, count(*) AS n, avg(c_acctbal) AS balance
      FROM ${sqlString(customer)} GROUP BY 1 ORDER BY 1`,
    '200,000 rows': `SELECT p_brand, sum(p_retailprice) AS price FROM ${sqlString(part)}
      WHERE p_size > 10 GROUP BY 1 ORDER BY 2 DESC LIMIT 10`,
  };
}

function processMs(args: readonly string[]): number {
  const start = performance.now();
  execFileSync(process.execPath, args);
  return performance.now() - start;
}

/** The median time of each process. They take turns, so that a busy moment slows them alike. */
function medianTimes(processes: readonly string[][], runs: number): number[] {
  const rounds = Array.from({ length: WARM_UP_RUNS + runs }, () => processes.map(processMs));
  return processes.map((_, i) => median(rounds.slice(WARM_UP_RUNS).map((times) => times[i])));
}

/** A small query as a whole process: the command, against a Node script that uses DuckDB. */
export async function startup({ runs }: Settings): Promise<void> {
  const rows = Object.entries(smallQueries(await tpchFiles(1))).map(([name, sql]) => {
    const processes = [
      ['--eval', ''],
      [COMMAND, sql],
      [DUCKDB_SCRIPT, sql],
    ];
    const [bare, ballpark, duckDb] = medianTimes(processes, runs);
    return [name, bare, ballpark, duckDb, ballpark / duckDb] as const;
  });
  printTable(['Group-by over', 'Bare Node, ms', 'Ballpark, ms', 'DuckDB, ms', 'Ratio'], rows);
  for (const [name, , , , ratio] of rows) {
    printTarget(`the command on ${name}, against DuckDB`, ratio, 'at most', 1);
  }
}
