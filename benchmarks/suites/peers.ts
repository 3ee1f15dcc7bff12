import { workerPool } from 'ballpark';
import { polarsFiles } from '../speed/copies.js';
import { installPeers, startPeer } from '../speed/peer-process.js';
import { tpchQuery, type Query } from '../speed/queries.js';
import { checkAnswer } from '../speed/scoring.js';
import { scoredRun } from '../speed/watch.js';
import { createViews, duckDbRows, openDuckDb, timeDuckDb, type Row } from '../support/duckdb.js';
import { medians, repeat } from '../support/measure.js';
import { startTable, type Columns } from '../support/report.js';
import { tablesOf, tpchFiles, type Files } from '../tpch/tables.js';
import { THREADS, warmUpsAt, type Settings } from './settings.js';

const QUERIES = [1, 6, 18];
const ARQUERO_MOST_SCALE = 1;

type Time = `${'first' | 'exact' | 'duckDb' | 'polars' | 'arquero'}Ms`;

const COLUMNS: Columns<Record<Time, number> & Record<'writer' | 'name', string>> = {
  'Files written by': (result) => result.writer,
  Query: (result) => result.name,
  'First, ms': (result) => result.firstMs,
  'Exact, ms': (result) => result.exactMs,
  'DuckDB, ms': (result) => result.duckDbMs,
  'Polars, ms': (result) => result.polarsMs,
  'Arquero, ms': (result) => result.arqueroMs,
  'Exact / DuckDB': (result) => result.exactMs / result.duckDbMs,
  'Exact / Polars': (result) => result.exactMs / result.polarsMs,
  'Arquero / exact': (result) => result.arqueroMs / result.exactMs,
};

async function timeArquero(query: Query, files: Files, expected: readonly Row[]): Promise<number> {
  const arquero = startPeer('arquero');
  const { ms, rows } = await arquero.call(query.name, files).finally(() => arquero.close());
  checkAnswer('Arquero', query, rows, expected);
  return ms;
}

/** Ballpark, DuckDB, Polars and hyparquet with Arquero, on DuckDB's files and on Polars' own. */
export async function peers({ scale, runs, queries }: Settings): Promise<void> {
  const versions = Object.entries(installPeers()).map((entry) => entry.join(' '));
  const polars = startPeer('polars');
  const variants = {
    'DuckDB, Snappy': await tpchFiles(scale),
    'Polars, Zstandard': await polarsFiles(scale, polars),
  };
  const [db, scheduler] = [await openDuckDb(THREADS), workerPool({ size: THREADS })];
  const chosen = QUERIES.filter((number) => queries.includes(number));
  console.log(`peers: scale ${scale}, warm, ${THREADS} threads each, median of ${runs} runs`);
  console.log(versions.join(', '));
  console.log(
    'Arquero has one thread and holds whole columns in memory. It runs once, in a new process, ' +
      `and only up to scale ${ARQUERO_MOST_SCALE}.\n`,
  );
  const printRow = startTable(COLUMNS);

  for (const [writer, files] of Object.entries(variants)) {
    await createViews(db, files);
    const tables = tablesOf(files);
    for (const query of chosen.map((number) => tpchQuery(scale, number))) {
      const rounds = await repeat(warmUpsAt(scale), runs, async (round) => {
        const { first, exactMs, rows } = await scoredRun(query, tables, { scheduler }, round);
        const ofDuckDb = await timeDuckDb(db, query.text);
        const ofPolars = await polars.call(query.name, files);
        checkAnswer('Ballpark', query, rows, ofDuckDb.rows);
        checkAnswer('Polars', query, ofPolars.rows, ofDuckDb.rows);
        return { firstMs: first.ms, exactMs, duckDbMs: ofDuckDb.ms, polarsMs: ofPolars.ms };
      });
      const arqueroMs =
        scale <= ARQUERO_MOST_SCALE
          ? await timeArquero(query, files, await duckDbRows(db, query.text))
          : NaN;
      printRow({ writer, name: query.name, ...medians(rounds), arqueroMs });
    }
  }
  console.log();
  polars.close();
  await scheduler.close();
}
