import { describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  fromRows,
  readParquet,
  rowCount,
  where,
  type Edf,
  type Expr,
} from 'ballpark';
import {
  expectRows,
  failureOf,
  rowsOf,
  sqlString,
  statesOf,
  useSchedulers,
  useWorkspace,
  valuesOf,
  type Row,
} from '../sources/support.js';

const workspace = await useWorkspace();
const [, [, pool]] = useSchedulers();

const NUMBERS = {
  int: 'n::INT',
  huge: '9007199254740990 + n',
  decimal: '(n * 1.37)::DECIMAL(12, 2)',
  wide: '(n * 1000000000000000001.37)::DECIMAL(38, 2)',
  float: '(n / 7)::FLOAT',
  double: 'n / 7',
};
const INTERPOLATED = {
  ...NUMBERS,
  odd: `CASE n % 9 WHEN 0 THEN 'nan'::DOUBLE WHEN 1 THEN 'inf' WHEN -1 THEN '-inf'
    WHEN 2 THEN -0.0 WHEN 3 THEN 0 ELSE n END`,
  date: "DATE '1970-01-05' + n::INT",
  timestamp: "TIMESTAMP '1970-01-01' + to_milliseconds(n * 1001)",
  time: "TIME '12:00:00' + to_microseconds(n * 1001)",
};
const COLUMNS = { ...INTERPOLATED, text: "'é' || n", blob: "encode('b' || n)", flag: 'n > 0' };

// The group 3 has only nulls, and the last has one row.
const file = await workspace.duckDbFile(
  'values.parquet',
  `SELECT k, (i % 4)::INT AS w, ${Object.entries(COLUMNS).map(([name, sql]) => `${sql} AS "${name}"`)}
   FROM (
     SELECT i, (i // 11)::INT AS k,
       CASE WHEN i % 5 > 0 AND i // 11 <> 3 THEN (hash(i) % 61)::BIGINT - 30 END AS n
     FROM range(199) t(i)
   )`,
);

function outputsFor(name: string): Record<string, [Expr, string]> {
  const [x, sql] = [col(name), `"${name}"`];
  const nth = (order: string): string =>
    `(list(${sql} ORDER BY ${sql} ${order}) FILTER (${sql} IS NOT NULL))[3]`;
  return {
    kinds: [x.countDistinct(), `count(DISTINCT ${sql})`],
    median: [x.median(), `median(${sql})`],
    first: [x.quantile(0), `quantile(${sql}, 0)`],
    some: [x.quantile(0.3), `quantile(${sql}, 0.3)`],
    last: [x.quantile(1), `quantile(${sql}, 1)`],
    low: [x.kthSmallest(3), nth('ASC')],
    high: [x.kthLargest(3), nth('DESC')],
    ...(name in INTERPOLATED && {
      between: [x.quantile(0.25, { interpolate: true }), `quantile_cont(${sql}, 0.25)`],
    }),
    ...(name in NUMBERS && { weighted: [x.weightedAvg(col('w')), `weighted_avg(${sql}, w)`] }),
  } as Record<string, [Expr, string]>;
}

describe.each(Object.keys(COLUMNS))('over %s', (name) => {
  const entries = Object.entries(outputsFor(name));
  const outputs = Object.fromEntries(entries.map(([as, [expr]]) => [as, expr]));
  const list = entries.map(([as, [, sql]]) => `${sql} AS "${as}"`).join();

  test.each([
    ['ungrouped', [], {}, 0],
    ['grouped', ['k'], {}, 0],
    ['clustered', ['k'], { clusteredBy: 'k' }, 0],
    ['ungrouped and empty', [], {}, 9],
    ['grouped and empty', ['k'], {}, 9],
  ])(
    'the order statistics and distinct counts are those of DuckDB: %s',
    async (_, by, declared, least) => {
      const expected = await workspace.query(
        `SELECT ${[...by, list]} FROM ${sqlString(file)} WHERE abs(w) >= ${least} GROUP BY ALL`,
      );
      const query = readParquet(file, declared).pipe(
        where(col('w').abs().ge(least)),
        aggregate(outputs, { by }),
      ) as Edf<Row>;
      expectRows(
        await rowsOf(query, { partitionRows: 30, order: 'random', pace: 0 }),
        expected,
        false,
      );
      expectRows(await rowsOf(query, { partitionRows: 70, scheduler: pool }), expected, false);
    },
  );
});

test('no hundredth skips a value through rounding', async () => {
  const fractions = Array.from({ length: 101 }, (_, i) => i / 100);
  const source = fromRows(Array.from({ length: 100 }, (_, i) => ({ x: i + 1 })));
  const [row] = await rowsOf(
    source.pipe(
      aggregate(Object.fromEntries(fractions.map((q) => [`q${q}`, col('x').quantile(q)]))),
    ),
  );
  const [expected] = await workspace.query(
    `SELECT ${fractions.map((q) => `quantile(x, ${q}) AS "q${q}"`)} FROM range(1, 101) t(x)`,
  );
  expect(row).toEqual(expected);
});

test('over estimates, each state has the statistics of the rows beneath it', async () => {
  const sizes = readParquet(file).pipe(
    where(col('int').gt(0)),
    aggregate({ n: rowCount() }, { by: ['w'] }),
  );
  const summary = sizes.pipe(
    aggregate({
      low: col('n').quantile(0),
      second: col('n').kthLargest(2),
      middle: col('n').median(),
      kinds: col('n').countDistinct(),
    }),
  );
  const options = { partitionRows: 70 };
  const [inner, outer] = [await statesOf(sizes, options), await statesOf(summary, options)];
  expect(outer).toHaveLength(3);
  outer.forEach((state, i) => {
    const values = inner[i]
      .rows()
      .map(({ n }) => n)
      .sort((a, b) => a - b);
    const [{ middle, ...rest }] = state.rows();
    expect(rest).toEqual({ low: values[0], second: values[2], kinds: new Set(values).size });
    expect(Math.abs((middle as number) - (values[1] + values[2]) / 2)).toBeLessThanOrEqual(0.5);
  });
});

test('a distinct count grows for unique values, and not for a few that repeat', async () => {
  const source = fromRows(Array.from({ length: 1000 }, (_, id) => ({ id, few: id % 3 })));
  const [first] = await statesOf(
    source.pipe(aggregate({ ids: col('id').countDistinct(), few: col('few').countDistinct() })),
    { partitionRows: 100 },
  );
  expect(first.rows()).toEqual([{ ids: 1000, few: 3 }]);
});

test('a weighted average leaves out a row that lacks either part', async () => {
  const rows = [
    { x: 1, w: 3 },
    { x: null, w: 50 },
    { x: 70, w: null },
    { x: 5, w: 1 },
  ];
  expect(
    await valuesOf(fromRows(rows).pipe(aggregate({ mean: col('x').weightedAvg(col('w')) }))),
  ).toEqual([2]);
});

test.each([
  [col('int').quantile(1.5), /from 0 to 1/],
  [col('int').quantile(NaN), /from 0 to 1/],
  [col('int').kthLargest(0), /k of kthLargest/],
  [col('text').quantile(0.5, { interpolate: true }), /Interpolation/],
])('a bad argument is refused: %#', async (x, message) => {
  expect((await failureOf(readParquet(file).pipe(aggregate({ x })))).message).toMatch(message);
});
