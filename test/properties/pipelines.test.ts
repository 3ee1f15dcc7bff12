import { afterAll, describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { finalState, inlineScheduler, withOptions, workerPool, type RunOptions } from 'ballpark';
import { differenceBetween } from '../../benchmarks/support/compare.js';
import { draws, runSettings, type Draw } from './support/draw.js';
import { Oracle } from './support/oracle.js';
import { randomPipeline } from './support/pipelines.js';
import { SOURCES } from './support/sources.js';
import { randomTable, tableSql } from './support/tables.js';

const oracle = new Oracle();
const pool = workerPool({ size: 2 });
afterAll(() => pool.close());

const SCHEDULERS = { inlineScheduler, workerPool: pool };
const MOST_PARTITIONS = 20;
const NO_TIMEOUT = 2 ** 31 - 1;

// The engines may skip different rows, so one may meet an overflow that the other does not.
const OVERFLOW =
  /Out of Range Error|Overflow|Conversion Error|gives a result beyond|decimal places|Needed scale/;

function discardOverflow(error: Error): never {
  fc.pre(!OVERFLOW.test(error.message));
  throw error;
}

function randomOptions(draw: Draw, rows: number): RunOptions {
  return {
    partitionRows: Math.max(draw.pick([10_000, 1, 3, 16, 50]), Math.ceil(rows / MOST_PARTITIONS)),
    // Random by default, except under a bare limit, whose rows would otherwise be arbitrary.
    order: draw.pick(['file', undefined]),
    seed: draw.integer(0, 100),
    pace: draw.pick([Infinity, 0]),
  };
}

describe.each(Object.keys(SOURCES))('a random pipeline over %s', (source) => {
  test.each(Object.entries(SCHEDULERS))(
    'ends equal to DuckDB on %s',
    async (schedulerName, scheduler) => {
      const property = fc.asyncProperty(draws, async (draw) => {
        const table = randomTable(draw);
        const pipeline = randomPipeline(draw, { t: table });
        const options = randomOptions(draw, table.length);
        await oracle.load('t', table);
        try {
          const expected = await oracle.rows(pipeline.sql).catch(discardOverflow);
          const t = await SOURCES[source]({ draw, table, oracle, name: 't' });
          const query = pipeline.edf({ t }).pipe(withOptions({ ...options, scheduler }));
          const actual = (await finalState(query).catch(discardOverflow)).rows();
          const ordered = pipeline.order === 'sorted';
          const inexact = pipeline.columns.filter((c) => c.isInexact).map(({ name }) => name);
          expect(differenceBetween(actual, expected, { ordered, inexact })).toBeUndefined();
        } catch (error) {
          if (fc.PreconditionFailure.isFailure(error)) throw error;
          const lines = [error, `t: ${tableSql(table)}`, pipeline.sql, JSON.stringify(options)];
          throw new Error(lines.join('\n'), { cause: error });
        }
      });
      const { seed, numRuns } = runSettings(30);
      // Each test gets cases of its own. Shrinking one choice changes all later ones, so it is off.
      const offset = (source + schedulerName).length * 1000;
      await fc.assert(property, {
        seed: seed + offset,
        numRuns,
        maxSkipsPerRun: 1,
        endOnFailure: true,
        includeErrorInReport: true,
      });
    },
    NO_TIMEOUT,
  );
});
