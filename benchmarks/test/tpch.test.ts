import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { inlineScheduler, withOptions, workerPool } from 'ballpark';
import { sqlString, useWorkspace } from '../../test/sources/support.js';
import { finalRows, statesOf } from '../../test/support/states.js';
import { differenceBetween } from '../support/compare.js';
import { generateTpch } from '../tpch/generator/index.js';
import { PIPELINES } from '../tpch/pipelines/index.js';
import { tpchSql } from '../tpch/queries.sql.js';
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

test.each(Array.from({ length: 22 }, (_, i) => i + 1))(
  'Q%d gives an estimate with rows, and ends equal to DuckDB',
  async (query) => {
    const expected = await workspace.query(tpchSql(SCALE)[query]);
    expect(Object.values(expected[0] ?? [null])).not.toContain(null);
    const edf = PIPELINES[query](tablesOf(files), SCALE);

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
  },
  30_000,
);
