import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sqlString } from '../support/duckdb.js';
import { printTable, printTarget, type Cell } from '../support/report.js';
import { tpchFiles } from '../tpch/tables.js';
import type { Settings } from './settings.js';

const GROWTH = 10;
// DuckDB writes Arrow only through an extension.
const FORMATS = { parquet: 'parquet', arrow: undefined, csv: 'csv', jsonl: 'json' };
const PROBE = fileURLToPath(new URL('./output-probe.ts', import.meta.url));

interface Cost {
  readonly ms: number;
  readonly peakMb: number;
  readonly fileMb: number;
}

function costOf(source: string, path: string, duckDbFormat?: string): Cost {
  const query = `SELECT * FROM ${sqlString(source)} WHERE l_quantity < 10`;
  const copy = duckDbFormat && `COPY (${query}) TO ${sqlString(path)} (FORMAT ${duckDbFormat})`;
  const args = ['--import', 'tsx', PROBE, JSON.stringify({ source, path, copy })];
  const output = execFileSync(process.execPath, args, { encoding: 'utf8' });
  const fileMb = statSync(path).size / 2 ** 20;
  rmSync(path);
  return { ...(JSON.parse(output) as Omit<Cost, 'fileMb'>), fileMb };
}

/** Time and peak memory of writing 18% of lineitem, at a scale and at ten times that. */
export async function output({ scale }: Settings): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'ballpark-'));
  const rows: Cell[][] = [];
  const growths: [string, number][] = [];
  try {
    for (const [extension, duckDbFormat] of Object.entries(FORMATS)) {
      const peaks: number[] = [];
      for (const size of [scale, GROWTH * scale]) {
        const [{ lineitem }, path] = [await tpchFiles(size), join(folder, `out.${extension}`)];
        const ours = costOf(lineitem, path);
        const peer = duckDbFormat === undefined ? undefined : costOf(lineitem, path, duckDbFormat);
        const both = (name: keyof Cost): Cell[] => [ours[name], peer?.[name] ?? ''];
        const ratio = peer ? ours.ms / peer.ms : '';
        rows.push([extension, size, ...both('ms'), ratio, ...both('peakMb'), ...both('fileMb')]);
        peaks.push(ours.peakMb);
      }
      growths.push([extension, peaks[1] / peaks[0]]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  printTable(
    ['Format', 'Scale', 'ms', 'DuckDB', 'Ratio', 'Peak MB', 'DuckDB', 'File MB', 'DuckDB'],
    rows,
  );
  for (const [extension, growth] of growths)
    printTarget(`${extension} memory at ${GROWTH} times the data`, growth, 'at most', 1.5);
}
