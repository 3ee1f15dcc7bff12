import { describe, expect, test } from '@jest/globals';
import { explain, fromRows, readParquet, sql, type DataType, type Edf } from 'ballpark';
import { differenceBetween } from '../../benchmarks/support/compare.js';
import {
  expectRows,
  failureOf,
  finalOf,
  rowsOf,
  statesOf,
  useSchedulers,
  useWorkspace,
} from '../sources/support.js';
import { AGGREGATES, SCALARS, type Case } from './function-cases/expressions.js';
import { MISTAKES } from './function-cases/mistakes.js';
import { TABLES } from './function-cases/tables.js';

const workspace = await useWorkspace();
const schedulers = useSchedulers();
const tables: Record<string, Edf> = {};
for (const [name, query] of Object.entries(TABLES)) {
  const path = await workspace.duckDbFile(`${name}.parquet`, query);
  await workspace.query(`CREATE TABLE ${name} AS FROM '${path}'`);
  tables[name] = readParquet(path);
}

/** The names that DuckDB has for a type. Integers and decimals may be wider here. */
function duckDbNames(type: DataType): RegExp {
  if (type.kind === 'float') return type.bits === 32 ? /^FLOAT$/ : /^DOUBLE$/;
  if (type.kind === 'decimal') return new RegExp(`^DECIMAL.*,${type.scale}\\)$`);
  const others = { integer: /INT/, string: /^VARCHAR$/, binary: /^BLOB$/, list: /\]$/ };
  return others[type.kind as keyof typeof others] ?? new RegExp(`^${type.kind}(_|$)`, 'i');
}

async function expectAsDuckDb(given: Case, queryFor: (value: string) => string): Promise<void> {
  const [ours, theirs] = typeof given === 'string' ? [given, given] : given;
  const run = (value: string) => finalOf(sql(queryFor(value), { tables }), { partitionRows: 64 });
  const state = await run(ours);
  const { type } = state.schema[1];
  const [{ v: theirType }] = await workspace.query(queryFor(`typeof(${theirs})`));
  expect(theirType).toMatch(duckDbNames(type));
  // Text shows the digits that a `Date` or a `number` would drop.
  if (['timestamp', 'time', 'decimal'].includes(type.kind)) {
    const texts = await run(`(${ours})::VARCHAR`);
    expectRows(texts.rows(), await workspace.query(queryFor(`(${theirs})::VARCHAR`)));
  } else {
    const comparison = { ordered: true, inexact: type.kind === 'float' ? ['v'] : [] };
    const expected = await workspace.query(queryFor(theirs));
    expect(differenceBetween(state.rows(), expected, comparison)).toBeUndefined();
  }
}

const wrapped = (cases: readonly Case[]): [Case][] => cases.map((each) => [each]);

describe.each(SCALARS)('on %s', (table, cases) => {
  test.each(wrapped(cases))('%s equals DuckDB', (given) =>
    expectAsDuckDb(given, (value) => `SELECT id, ${value} AS v FROM ${table} ORDER BY id`),
  );
});

describe('aggregates', () => {
  test.each(wrapped(AGGREGATES))('%s equals DuckDB, by group and of no rows', async (given) => {
    await expectAsDuckDb(
      given,
      (value) => `SELECT g, ${value} AS v FROM groups GROUP BY g ORDER BY g`,
    );
    await expectAsDuckDb(given, (value) => `SELECT 1 AS g, ${value} AS v FROM groups WHERE id < 0`);
  });

  test.each(['corr(y, x)', 'var_pop(x)', 'arg_max(s, big)', 'sum(DISTINCT x)', 'bool_or(x > 9)'])(
    '%s equals DuckDB over a window',
    (given) =>
      expectAsDuckDb(
        `${given} OVER (PARTITION BY g)`,
        (value) => `SELECT id, ${value} AS v FROM groups ORDER BY id`,
      ),
  );

  const rows = Array.from({ length: 4000 }, (_, i) => {
    const x = Math.round(Math.sin(i) * 100);
    return { x, y: x + Math.sin(i * i) * 100 };
  });
  const statesFor = (value: string) =>
    statesOf(sql(`SELECT ${value} AS v FROM t`, { tables: { t: fromRows(rows) } }), {
      order: 'random',
      partitionRows: 100,
    });

  test.each(['corr(y, x)', 'covar_pop(y, x)', 'regr_slope(y, x)', 'stddev_pop(y)'])(
    'the intervals of %s mostly hold the answer',
    async (value) => {
      const states = await statesFor(value);
      const answer = states[states.length - 1].rows()[0].v as number;
      const intervals = states.slice(4, -1).map((state) => state.intervals()[0].v as number[]);
      const hits = intervals.filter(([low, high]) => low <= answer && answer <= high);
      expect(hits.length).toBeGreaterThan(0.8 * intervals.length);
      expect(intervals[10][1] - intervals[10][0]).toBeLessThan(answer / 2);
    },
  );

  test.each(['sum(DISTINCT y)', 'avg(DISTINCT x)', 'mode(x)', 'arg_max(x, y)'])(
    '%s has an estimate but no interval before the end',
    async (value) => {
      for (const state of (await statesFor(value)).slice(0, -1)) {
        expect(state.rows()[0].v).toEqual(expect.any(Number));
        expect(state.intervals()[0].v).toBeNull();
      }
    },
  );
});

test.each(MISTAKES)('on %s, %s is refused', async (table, expression, code, says) => {
  const error = await failureOf(sql(`SELECT ${expression} FROM ${table}`, { tables }));
  expect([error.code, error.message]).toEqual([code, expect.stringContaining(says)]);
});

test('a date less an interval is a constant, which is compared with the column as it is', async () => {
  const query = `SELECT id FROM instants WHERE d <= DATE '1998-12-01' - INTERVAL '90' DAY`;
  expect(await explain(sql(query, { tables }))).toContain('le(d, 1998-09-02)');
});

test.each(schedulers)('a regular expression does not backtrack, %s', async (_, scheduler) => {
  const query = `SELECT count_if(regexp_matches(repeat(s, 200) || '!', '^(a+)+$')) AS n FROM texts`;
  expect(await rowsOf(sql(query, { tables }), { scheduler })).toEqual([{ n: 0 }]);
});
