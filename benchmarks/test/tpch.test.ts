import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { inlineScheduler, sql, withOptions, workerPool, type Edf } from 'ballpark';
import { sqlString, useWorkspace } from '../../test/sources/support.js';
import { finalRows, statesOf } from '../../test/support/states.js';
import { differenceBetween } from '../support/compare.js';
import { generateTpch } from '../tpch/generator/index.js';
import { PIPELINES } from '../tpch/pipelines/index.js';
import { tpchSql, withShuffledFrom } from '../tpch/queries.sql.js';
import { tablesOf, type Files } from '../tpch/tables.js';

// At 0.01, Q20 has no rows and Q22 has only one partition.
const SCALE = 0.02;

const workspace = await useWorkspace();
const pool = workerPool({ size: 2 });
let files: Files;

beforeAll(async () => {
  files = await generateTpch({ scale: SCALE, folder: workspace.path(), rowGroupSize: 2048 });
  for (const [name, path] of Object.entries(files))
    await workspace.query(`CREATE VIEW ${name} AS FROM ${sqlString(path)}`);
}, 60_000);
afterAll(() => pool.close());

const QUERIES = Array.from({ length: 22 }, (_, i) => i + 1);

async function expectEstimatesThenAnswer(edf: Edf, text: string) {
  const expected = await workspace.query(text);
  expect(Object.values(expected[0] ?? [null])).not.toContain(null);

  const states = await statesOf(edf.pipe(withOptions({ scheduler: inlineScheduler, pace: 0 })));
  expect(states.some((state) => !state.isFinal && state.numRows > 0)).toBe(true);
  const halfway = states[states.length >> 1];
  const estimates = halfway.rows();
  halfway.intervals().forEach((intervals, row) => {
    for (const [name, bounds] of Object.entries(intervals)) {
      expect(bounds?.[0] ?? -Infinity).toBeLessThanOrEqual(Number(estimates[row][name]));
      expect(bounds?.[1] ?? Infinity).toBeGreaterThanOrEqual(Number(estimates[row][name]));
    }
  });
  const onPool = await finalRows(edf.pipe(withOptions({ scheduler: pool, pace: Infinity })));
  for (const rows of [states[states.length - 1].rows(), onPool])
    expect(differenceBetween(rows, expected, { ordered: true })).toBeUndefined();
}

describe.each(QUERIES)('Q%d', (query) => {
  const text = tpchSql(SCALE)[query];

  test('as a pipeline, gives an estimate with rows and ends equal to DuckDB', () =>
    expectEstimatesThenAnswer(PIPELINES[query](tablesOf(files), SCALE), text));

  test('as SQL, does the same', () =>
    expectEstimatesThenAnswer(sql(text, { tables: tablesOf(files) }), text));

  test.each([1, 2, 3])(
    'equals DuckDB with other parameters and shuffled tables, seed %d',
    async (seed) => {
      const varied = withShuffledFrom(tpchSql(SCALE, seed)[query], seed);
      const rows = await finalRows(sql(varied, { tables: tablesOf(files) }));
      expect(
        differenceBetween(rows, await workspace.query(varied), { ordered: true }),
      ).toBeUndefined();
    },
  );
});
