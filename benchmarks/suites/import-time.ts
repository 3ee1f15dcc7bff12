import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { median } from '../support/measure.js';
import { printTable, printTarget } from '../support/report.js';
import { WARM_UP_RUNS, type Settings } from './settings.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PACKAGES = ['ballpark', 'rxjs', 'apache-arrow', '@duckdb/node-api'];
const TARGET_MS = 150;

function importMs(name: string): number {
  const script = `const start = performance.now();
    await import(${JSON.stringify(name)});
    console.log(String(performance.now() - start));`;
  const args = ['--input-type=module', '--eval', script];
  return Number(execFileSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' }));
}

/** Importing each package in a new process. They take turns, so that a busy moment slows them alike. */
export async function importTime({ runs }: Settings): Promise<void> {
  const rounds = Array.from({ length: WARM_UP_RUNS + runs }, () => PACKAGES.map(importMs));
  const times = PACKAGES.map((_, i) => median(rounds.slice(WARM_UP_RUNS).map((round) => round[i])));
  const rows = PACKAGES.map((name, i) => [name, times[i], times[0] / times[i]]);
  printTable(['Import', 'Time, ms', "Ballpark's time over this"], rows);
  printTarget("import 'ballpark', in ms", times[0], 'at most', TARGET_MS);
}
