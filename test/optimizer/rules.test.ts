import { beforeAll, describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  derive,
  explain,
  fromRows,
  join,
  limit,
  lit,
  orderBy,
  readParquet,
  rowCount,
  select,
  sql,
  union,
  where,
  withOptions,
} from 'ballpark';
import type { Edf, Expr } from 'ballpark';
import { rowsOf } from '../expressions/support.js';
import { Oracle } from '../properties/support/oracle.js';
import { finalRows } from '../support/states.js';
import { planOf, Shop } from './support.js';

const [a, b, c] = [col('a'), col('b'), col('c')];
const source: Edf = fromRows([{ a: 1, b: 2, c: 3 }]);

test.each<[string, Edf, string[]]>([
  [
    'merges filters, in their order',
    source.pipe(where(b.gt(1)), where(a.gt(0))),
    ['where and(gt(b, 1), gt(a, 0))', 'scan [a, b, c]'],
  ],
  [
    'moves a filter below a projection',
    source.pipe(select({ d: a.add(b) }), where(col('d').gt(0))),
    ['select d = add(a, b)', 'where gt(add(a, b), 0)', 'scan [a, b]'],
  ],
  [
    'moves a filter below a sort',
    source.pipe(orderBy('a'), where(b.gt(0))),
    ['order by a', 'where gt(b, 0)', 'scan [a, b, c]'],
  ],
  [
    'keeps a filter above a limit',
    source.pipe(limit(2), where(b.gt(0))),
    ['where gt(b, 0)', 'limit 2', 'scan [a, b, c]'],
  ],
  [
    'keeps a filter above a top-k',
    source.pipe(orderBy('a'), limit(2), where(b.gt(0))),
    ['where gt(b, 0)', 'top 2 by a', 'scan [a, b, c]'],
  ],
  [
    'merges projections that swap names',
    source.pipe(derive({ a: b, b: a }), select({ d: a.sub(b) })),
    ['select d = sub(b, a)', 'scan [a, b]'],
  ],
  [
    'inlines a projection into an aggregate',
    source.pipe(derive({ d: a.mul(b) }), aggregate({ s: col('d').sum() }, { by: ['c'] })),
    ['aggregate s = sum(mul(a, b)) by c', 'scan [a, b, c]'],
  ],
  [
    'finds a top-k across a projection',
    source.pipe(orderBy(a.desc()), select('a'), limit(3)),
    ['select a', 'top 3 by a desc', 'scan [a]'],
  ],
  [
    'keeps the skipped rows in a top-k',
    source.pipe(orderBy('a'), limit(3, { offset: 2 })),
    ['limit 3 offset 2', 'top 5 by a', 'scan [a, b, c]'],
  ],
  [
    'takes the lower of two limits',
    source.pipe(orderBy('a'), limit(3), limit(9)),
    ['top 3 by a', 'scan [a, b, c]'],
  ],
  [
    'reads a column that only a filter needs',
    source.pipe(where(c.gt(0)), orderBy('a'), select('b')),
    ['select b', 'order by a', 'where gt(c, 0)', 'scan [a, b, c]'],
  ],
  [
    'drops an unused aggregate',
    source.pipe(aggregate({ s: a.sum(), t: b.sum() }), select('t')),
    ['select t', 'aggregate t = sum(b)', 'scan [b]'],
  ],
  [
    'reads no column to count rows',
    source.pipe(aggregate({ n: rowCount() })),
    ['aggregate n = rowCount()', 'scan []'],
  ],
  [
    'reads only the keys and the wanted columns of a join',
    source.pipe(join(source, { on: { a: 'b' } }), select('c_right')),
    [
      'select c_right',
      'inner hash join on a = b_right',
      'scan [a]',
      'select b_right = b, c_right = c',
      'scan [b, c]',
    ],
  ],
  [
    'prunes each input of a union',
    source.pipe(union(source), select('b')),
    ['select b', 'union', 'scan [b]', 'scan [b]'],
  ],
  [
    'computes constants once',
    source.pipe(select({ d: a.add(lit(2).mul(3)) })),
    ['select d = add(a, 6)', 'scan [a]'],
  ],
])('the optimizer %s', async (_, query, plan) => {
  expect(await planOf(query)).toEqual(plan);
});

test('inlining stops before an expression that doubles at every step grows huge', async () => {
  let query = source.pipe(select('a')) as Edf;
  for (let i = 0; i < 40; i++) query = query.pipe(derive({ a: a.add(a) }));
  query = query.pipe(where(a.gt(0)));
  expect((await explain(query)).length).toBeLessThan(50_000);
  expect(await rowsOf(query)).toEqual([{ a: 2 ** 40 }]);
});

describe('statistics', () => {
  const oracle = new Oracle();
  const paths: string[] = [];

  // Four files of ten rows, in which every column rises with n.
  beforeAll(async () => {
    for (const start of [0, 10, 20, 30]) {
      const columns = `n, n / 2 AS half, chr(65 + n::INTEGER) AS letter, n >= 30 AS flag,
        DATE '2020-01-01' + 37 * n::INTEGER AS day, CASE WHEN n >= 15 THEN n END AS late,
        CASE WHEN n = 5 THEN 'nan'::DOUBLE ELSE n END AS odd`;
      paths.push(
        await oracle.writeParquet(`SELECT ${columns} FROM range(${start}, ${start + 10}) AS t(n)`),
      );
    }
  });

  const n = col('n');
  test.each<[sql: string, condition: Expr, partitions: number]>([
    ['n = 10', n.eq(10), 1],
    ['n < 10', n.lt(10), 1],
    ['n <= 10', n.le(10), 2],
    ['29 < n', lit(29).lt(n), 1],
    ['n > 9.5', n.gt(9.5), 3],
    ['n > 99', n.gt(99), 0],
    ['n <> 10', n.ne(10), 4],
    ['n BETWEEN 9 AND 10', n.between(9, 10), 2],
    ['NOT n BETWEEN 10 AND 29', n.between(10, 29).not(), 2],
    ['n IN (1, 35)', n.isIn([1, 35]), 2],
    ['n IN (11, 12, 13, 14, 25)', n.isIn([11, 12, 13, 14, 25]), 2],
    ['n NOT IN (11, 12, 13, 14, 25)', n.isIn([11, 12, 13, 14, 25]).not(), 4],
    ['n < 5 OR n % 7 = 0', n.lt(5).or(n.mod(7).eq(0)), 4],
    ['- n < -35', n.neg().lt(-35), 4],
    ["letter = 'L'", col('letter').eq('L'), 1],
    ['flag', col('flag'), 1],
    ['year(day) = 2021', col('day').year().eq(2021), 1],
    ['month(day) = 1', col('day').month().eq(1), 4],
    ['late IS NULL', col('late').isNull(), 2],
    ['late < 99', col('late').lt(99), 3],
    ['half < 5', col('half').lt(5), 1],
    ['odd > 99', col('odd').gt(99), 4],
  ])('skip only the partitions in which %s cannot hold', async (sql, condition, partitions) => {
    const query = readParquet(paths).pipe(where(condition), select('n'), orderBy('n'));
    expect(await explain(query)).toContain(`${partitions} of 4 partitions`);
    // Loaded first, so that the answer does not rest on DuckDB's own use of statistics.
    await oracle.rows(
      `CREATE TABLE IF NOT EXISTS t AS FROM read_parquet(['${paths.join("', '")}'])`,
    );
    expect(await rowsOf(query)).toEqual(
      await oracle.rows(`SELECT n FROM t WHERE ${sql} ORDER BY n`),
    );
  });
});

describe('the first rows of each group', () => {
  const shop = new Shop();
  const ranked = (call: string, window: string, condition: string): string =>
    `SELECT s_amount, s_price, place FROM
     (SELECT *, ${call} OVER (${window}) AS place FROM sales) WHERE ${condition} ORDER BY ALL`;

  test.each([
    ['row_number()', 'PARTITION BY s_amount ORDER BY s_price DESC', 'place <= 3', 3],
    ['rank()', 'PARTITION BY s_amount ORDER BY s_price, s_item', 'place < 4', 3],
    ['rank()', 'PARTITION BY s_amount ORDER BY nullif(s_item, 7) NULLS FIRST', 'place = 1', 1],
    ['rank()', "PARTITION BY nullif(s_amount, 3) ORDER BY 'prefix' || s_item", '2 >= place', 2],
    ['rank()', 'ORDER BY s_item DESC, s_price', 'place BETWEEN 5 AND 9', 9],
  ])('by %s over %s where %s are found in each partition', async (call, window, test, last) => {
    const text = ranked(call, window, test);
    expect(await explain(shop.sql(text))).toContain(`up to place ${last}`);
    expect(await finalRows(shop.sql(text))).toEqual(await shop.answer(text));
  });

  test.each([
    ['dense_rank()', 'place <= 2'],
    ['rank()', 'place > 8100'],
    ['rank()', 'place = 1 OR s_item = 7'],
  ])('by %s where %s need all rows', async (call, condition) => {
    const text = ranked(call, 'PARTITION BY s_amount ORDER BY s_price', condition);
    expect(await explain(shop.sql(text))).not.toContain('up to place');
  });
});

test('the extremes of text hold over many groups that keep changing', async () => {
  const rows = Array.from({ length: 20_000 }, (_, i) => ({
    group: i % 1000,
    text: i % 1000 === 0 ? null : 'x'.repeat(Math.floor(i / 1000)),
  }));
  const text = `SELECT min(text) AS least, max(text) AS most, count(*) AS n FROM rows GROUP BY "group"`;
  const counted = `SELECT least, most, count(*) AS n FROM (${text}) GROUP BY ALL ORDER BY n`;
  const edf = sql(counted, { tables: { rows: fromRows(rows) } });
  expect(await finalRows(edf.pipe(withOptions({ partitionRows: 3000 })))).toEqual([
    { least: null, most: null, n: 1 },
    { least: '', most: 'x'.repeat(19), n: 999 },
  ]);
});
