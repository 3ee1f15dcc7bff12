import { coldRunner } from '../speed/cold-run.js';
import { tpchQuery } from '../speed/queries.js';
import { printTable, printTarget } from '../support/report.js';
import { tpchFiles } from '../tpch/tables.js';
import type { Settings } from './settings.js';

const GROWTH = 10;
const QUERIES = [1, 6];

/** The peak resident memory of a process that runs one query, at a scale and at ten times that. */
export async function memory({ scale }: Settings): Promise<void> {
  const run = await coldRunner('ballpark');
  const peakAt = async (size: number, query: number): Promise<number> =>
    (await run(await tpchFiles(size), tpchQuery(size, query), 1)).peakMb;
  const rows: [name: string, small: number, large: number, ratio: number][] = [];
  for (const query of QUERIES) {
    const [small, large] = [await peakAt(scale, query), await peakAt(GROWTH * scale, query)];
    rows.push([`Q${query}`, small, large, large / small]);
  }
  printTable(['Query', `Scale ${scale}, MB`, `Scale ${GROWTH * scale}, MB`, 'Ratio'], rows);
  for (const row of rows)
    printTarget(`${row[0]} memory at ${GROWTH} times the data`, row[3], 'at most', 1.5);
}
