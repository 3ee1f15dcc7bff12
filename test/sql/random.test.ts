import { afterAll, beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { inlineScheduler, workerPool, type RunOptions } from 'ballpark';
import { forRandomCases, NO_TIMEOUT } from '../properties/support/check.js';
import type { Draw } from '../properties/support/draw.js';
import { Oracle } from '../properties/support/oracle.js';
import {
  duckDbAnswer,
  expectAnswer,
  parquetTables,
  type Answer,
  type Tables,
} from './support/agreement.js';
import { PLAN_FEATURES, type Plans } from './support/plan-features.js';
import { QueryWriter } from './support/random-queries.js';
import {
  HUGE_TABLE,
  LARGE_TABLES,
  SETUP,
  SMALL_TABLES,
  type Relation,
} from './support/random-tables.js';

// For a longer run: PROPERTY_RUNS=2000 PROPERTY_SEED=7 npm test -- test/sql/random

const MOST_PAIRS_UNOPTIMIZED = 500_000;
// The intervals of an aggregate over joined estimates cost far more than the query.
const MOST_STATES_READ = 3;

const oracle = new Oracle();
const pool = workerPool({ size: 2 });
let tables: Tables;

beforeAll(async () => {
  await oracle.rows(SETUP);
  tables = await parquetTables(oracle, (rows) => (rows > 1000 ? 7 : rows > 10 ? 3 : 2));
});
afterAll(() => pool.close());

/** DuckDB cannot run some correlated subqueries, and those cases are left out. */
async function answerTo(query: string): Promise<Answer> {
  try {
    return await duckDbAnswer(oracle, query);
  } catch (error) {
    if (/INTERNAL Error/.test(String(error))) {
      await oracle.restart();
      await oracle.rows(SETUP);
    }
    fc.pre(!/INTERNAL Error|Not implemented Error/.test(String(error)));
    throw new Error(`${error}\n${query}`, { cause: error });
  }
}

/** Expects a random query to end equal to DuckDB with each optimizer, and gives its plans. */
async function check(
  draw: Draw,
  from: readonly Relation[],
  write: (writer: QueryWriter) => string,
): Promise<Plans> {
  const writer = new QueryWriter(draw, from);
  const query = write(writer);
  const answer = await answerTo(query);
  // Random conditions often leave no row, which says little.
  const isBlank = answer.rows.length < 2 && !Object.values(answer.rows[0] ?? {}).some(Boolean);
  if (isBlank && !draw.oneIn(8)) return check(draw, from, write);

  const options: RunOptions = {
    seed: draw.integer(0, 100),
    order: draw.pick(['random', 'random', 'file']),
    pace: draw.pick([0, Infinity]),
    estimator: draw.pick(['auto', 'auto', 'growth']),
    scheduler: draw.oneIn(5) ? pool : inlineScheduler,
  };
  const planWith = async (optimizer: RunOptions['optimizer']): Promise<string> => {
    // As written, a large join may keep all of its rows, and join them again for each state.
    const isDear = optimizer !== 'auto' && from !== SMALL_TABLES;
    const own = { ...options, optimizer, ...(isDear && { pace: Infinity }) };
    return (await expectAnswer(query, tables, own, answer, MOST_STATES_READ)).plan;
  };
  return {
    auto: await planWith('auto'),
    keepJoins: await planWith('keepJoins'),
    off: writer.pairsAsWritten > MOST_PAIRS_UNOPTIMIZED ? undefined : await planWith('off'),
  };
}

interface Kind {
  readonly name: string;
  readonly runs: number;
  readonly from: readonly Relation[];
  readonly features: readonly string[];
  write(writer: QueryWriter, draw: Draw): string;
}

const MOSTLY_LARGE = [...LARGE_TABLES, ...LARGE_TABLES, ...SMALL_TABLES];

const KINDS: readonly Kind[] = [
  {
    name: 'nested query over small tables',
    runs: 30,
    from: SMALL_TABLES,
    features: ['a shared subplan'],
    write: (writer, draw) => writer.statement(draw.pick([1, 1, 2])),
  },
  {
    name: 'nested query over large tables',
    runs: 12,
    from: MOSTLY_LARGE,
    features: ['an evolving join'],
    write: (writer, draw) => writer.statement(draw.pick([1, 1, 1, 2])),
  },
  {
    name: 'join of many tables',
    runs: 20,
    from: MOSTLY_LARGE,
    features: ['reordered joins', 'a merge join', 'a flipped left join'],
    write: (writer, draw) => writer.statement(draw.pick([0, 0, 1]), draw.integer(2, 6)),
  },
  {
    name: 'join of many rows with few totals',
    runs: 3,
    from: [],
    features: ['a waiting join'],
    write: (writer, draw) => writer.joinWithTotals(HUGE_TABLE, draw.pick(MOSTLY_LARGE)),
  },
  {
    name: 'join of few rows with many totals',
    runs: 6,
    from: [],
    features: ['a key filter below an aggregate'],
    write: (writer, draw) =>
      writer.joinWithTotals(draw.pick(SMALL_TABLES), draw.pick([HUGE_TABLE, ...LARGE_TABLES])),
  },
];

test.each(KINDS)(
  'a random $name ends equal to DuckDB',
  async ({ name, runs, from, features, write }) => {
    const all: Plans[] = [];
    await forRandomCases(name, runs, async (draw) => {
      all.push(await check(draw, from, (writer) => write(writer, draw)));
    });
    // Queries that never brought these about would not test them.
    expect(features.filter((feature) => !all.some(PLAN_FEATURES[feature]))).toEqual([]);
  },
  NO_TIMEOUT,
);
