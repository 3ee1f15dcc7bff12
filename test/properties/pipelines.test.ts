import { afterAll, describe, expect, test } from '@jest/globals';
import { inlineScheduler, workerPool } from 'ballpark';
import { check, forRandomCases, NO_TIMEOUT, randomOptions } from './support/check.js';
import { Oracle } from './support/oracle.js';
import { randomPipeline, STEPS_ON_KEY } from './support/pipelines.js';
import { SORTED_SOURCES, SOURCES } from './support/sources.js';
import { randomTable, sortedTables } from './support/tables.js';

const oracle = new Oracle();
const pool = workerPool({ size: 2 });
afterAll(() => pool.close());

const SCHEDULERS = { inlineScheduler, workerPool: pool };

describe.each(Object.entries(SOURCES))('a random pipeline over %s', (sourceName, source) => {
  test.each(Object.entries(SCHEDULERS))(
    'ends equal to DuckDB on %s',
    (schedulerName, scheduler) =>
      forRandomCases(sourceName + schedulerName, 20, async (draw) => {
        const tables = { t: randomTable(draw), u: randomTable(draw) };
        const pipeline = randomPipeline(draw, tables);
        const options = { ...randomOptions(draw, Object.values(tables)), scheduler };
        await check(draw, oracle, { tables, source, pipeline, options });
      }),
    NO_TIMEOUT,
  );
});

const MERGE_JOIN = 'merge join';
const CLUSTERED_AGGREGATE = 'groups finish one by one';

/** Each of these must be in at least one plan in twenty. */
const WANTED_PLANS = [
  new RegExp(MERGE_JOIN),
  new RegExp(CLUSTERED_AGGREGATE),
  new RegExp(`${MERGE_JOIN}.*\\n.*${CLUSTERED_AGGREGATE}`),
  new RegExp(`${CLUSTERED_AGGREGATE}.*\\n(.*select.*\\n)?.*${MERGE_JOIN}`),
];

test.each(Object.entries(SORTED_SOURCES))(
  'a random pipeline over sorted tables ends equal to DuckDB, with %s',
  async (sourceName, source) => {
    const plans: string[] = [];
    await forRandomCases(sourceName, 40, async (draw) => {
      const [t, u] = sortedTables(draw, 2);
      const pipeline = randomPipeline(draw, { t, u }, STEPS_ON_KEY);
      const options = {
        ...randomOptions(draw, [t, u]),
        scheduler: draw.pick(Object.values(SCHEDULERS)),
        // The pieces of a row group have no statistics of their own.
        ...(sourceName === 'Parquet statistics' && { partitionRows: 10_000 }),
      };
      plans.push(await check(draw, oracle, { tables: { t, u }, source, pipeline, options }));
    });
    const isRare = (wanted: RegExp): boolean =>
      plans.filter((plan) => wanted.test(plan)).length < plans.length / 20;
    expect(WANTED_PLANS.filter(isRare)).toEqual([]);
  },
  NO_TIMEOUT,
);
