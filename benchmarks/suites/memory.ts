import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { printTable, printTarget } from '../support/report.js';
import { tpchFiles, type Files } from '../tpch/tables.js';
import type { Settings } from './settings.js';

const GROWTH = 10;
const QUERIES = [1, 6];
const PROBE = fileURLToPath(new URL('./memory-probe.ts', import.meta.url));

function peakMegabytes(files: Files, scale: number, query: number): number {
  const args = ['--import', 'tsx', PROBE, JSON.stringify({ files, scale, query })];
  return Math.round(Number(execFileSync(process.execPath, args, { encoding: 'utf8' })) / 1024);
}

/** The peak resident memory of a process that runs one query, at a scale and at ten times that. */
export async function memory({ scale }: Settings): Promise<void> {
  const [small, large] = [await tpchFiles(scale), await tpchFiles(GROWTH * scale)];
  const rows = QUERIES.map((query) => {
    const peaks = [peakMegabytes(small, scale, query), peakMegabytes(large, GROWTH * scale, query)];
    return [`Q${query}`, ...peaks, peaks[1] / peaks[0]] as const;
  });
  printTable(['Query', `Scale ${scale}, MB`, `Scale ${GROWTH * scale}, MB`, 'Ratio'], rows);
  for (const row of rows)
    printTarget(`${row[0]} memory at ${GROWTH} times the data`, Number(row[3]), 'at most', 1.5);
}
