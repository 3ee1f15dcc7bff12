import { expect, test } from '@jest/globals';
import { fromRows, sql, type Edf } from 'ballpark';
import { errorOf, finalRows } from '../support/states.js';

const t = fromRows([1, 2, 3].map((x) => ({ x })));
const query = (text: string, ...params: unknown[]): Edf => sql(text, { tables: { t }, params });

const list = (length: number, item: (i: number) => unknown, separator = ', '): string =>
  Array.from({ length }, (_, i) => item(i)).join(separator);
const nest = (depth: number, open: string, middle: string, close: string): string =>
  open.repeat(depth) + middle + close.repeat(depth);
const sumOf = (value: string): string => `SELECT sum(${value}) FROM t`;
const countIf = (condition: string): string => `SELECT count(*) FROM t WHERE ${condition}`;
const countOf = (text: string): string => `SELECT count(*) FROM (${text})`;
/** In each step, @ is the one before. */
const ctes = (count: number, step: string): string =>
  `WITH c0 AS (FROM t), ${list(count, (i) => `c${i + 1} AS (${step.replaceAll('@', `c${i}`)})`)} SELECT * FROM c${count}`;
const aliases = (count: number, step: string): string =>
  `SELECT x AS a0, ${list(count, (i) => `${step.replaceAll('@', `a${i}`)} AS a${i + 1}`)} FROM t`;
const joins = (count: number): string =>
  `SELECT count(*) FROM t ${list(count, (i) => `JOIN t AS a${i} USING (x)`, ' ')}`;

const NESTING = '500 levels of nesting';
const ITEMS = '2,000 items';
const TERMS = '20,000 terms';

test.each(
  Object.entries({
    'a long text': [`SELECT 1${' '.repeat(1_000_000)}`, '1,000,000 characters'],
    brackets: [`SELECT ${nest(501, '(', '1', ')')}`, NESTING],
    'brackets that never close': [`SELECT ${'('.repeat(20_000)}`, NESTING],
    calls: [sumOf(nest(5000, 'abs(', 'x', ')')), NESTING],
    CASE: [sumOf(nest(2000, 'CASE WHEN x = 0 THEN 1 ELSE ', 'x', ' END')), NESTING],
    subqueries: [nest(2000, 'SELECT (', 'SELECT 1', ')'), NESTING],
    additions: [sumOf(`x${' + 1'.repeat(20_000)}`), NESTING],
    'chains within chains': [sumOf(nest(9, '(', 'x', `${' + 1'.repeat(400)})`)), NESTING],
    'names like keywords': [sumOf(`x${' + t.and'.repeat(2000)}`), NESTING],
    signs: [sumOf(`${'+-'.repeat(20_000)}x`), NESTING],
    NOT: [countIf(`${'NOT '.repeat(2000)}true`), NESTING],
    BETWEEN: [countIf(`x${' BETWEEN 1 AND 2 IS NULL'.repeat(2000)}`), NESTING],
    casts: [sumOf(`x${'::int'.repeat(2000)}`), NESTING],
    'a long ROLLUP': [
      `SELECT count(*) FROM t GROUP BY ROLLUP (${list(245, (i) => `x + ${i}`)})`,
      '64 keys',
    ],
    subscripts: [sumOf(`x${'[1]'.repeat(2000)}`), NESTING],
    UNIONs: [list(2000, () => 'SELECT 1, 2', ' UNION '), NESTING],
    'a comparison of rows': [
      countIf(`(${list(300, () => 'x')}) < (${list(300, String)})`),
      NESTING,
    ],
    joins: [joins(64), '64 tables'],
    commas: [`SELECT 1 FROM ${list(1000, (i) => `t AS a${i}`)}`, '64 tables'],
    EXCEPTs: [list(130, () => 'FROM t', ' EXCEPT '), '128 joins'],
    'subqueries side by side': [`SELECT ${list(200, () => '(SELECT max(x) FROM t)')}`, '128 joins'],
    columns: [`SELECT ${list(2001, String)}`, ITEMS],
    ORs: [countIf(list(2001, () => 'true', ' OR ')), ITEMS],
    'columns in IN': [countIf(`x IN (${list(2001, () => 'x')})`), ITEMS],
    'rows in IN': [countIf(`(x, x) IN (${list(2001, () => '(1, 1)')})`), ITEMS],
    CTEs: [ctes(500, 'SELECT 1'), '500 CTEs'],
    'CTEs that double their columns': [ctes(40, 'SELECT *, * FROM @'), '4,000 columns'],
    'joins that double their columns': [ctes(40, 'FROM @ AS a, @ AS b'), '4,000 columns'],
    'aliases that double': [aliases(40, '@ - @'), TERMS],
    'aliases of aliases': [`${aliases(1900, '@')} WHERE a1900 > 0`, '600 levels'],
    'a chain of CTEs': [ctes(499, 'FROM @'), '600 levels'],
    'CTEs within CTEs': [
      ctes(100, nest(50, 'SELECT * FROM (', 'SELECT * FROM @', ')')),
      '600 levels',
    ],
    'aliases that deepen': [aliases(20, `@${' + x'.repeat(100)}`), '1,000 levels'],
    'text that doubles': [aliases(40, '@ || @').replace('x AS', "'x' AS"), '10,000,000 bytes'],
    'CTEs that double a subquery': [
      `SELECT (${ctes(40, 'SELECT x - x AS x FROM @').replace('(FROM t)', '(SELECT max(x) AS x FROM t)')})`,
      TERMS,
    ],
    'operands that double': [sumOf(nest(40, 'nullif(', 'x', ', 1)')), TERMS],
  }),
)('refuses too much of %s, and then answers the next query', async (_, [text, limit]) => {
  expect(await errorOf(query(text))).toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringMatching(`^The SQL is too large: it has more than [^\\n]*${limit}`),
  });
  expect(await finalRows(query('SELECT 1 AS n'))).toEqual([{ n: 1 }]);
});

test.each(
  Object.entries<[string, number, ...unknown[]]>({
    brackets: [`SELECT ${nest(500, '(', '1', ')')}`, 1],
    additions: [sumOf(`x${' + x'.repeat(498)}`), 499 * 6],
    'nested CASE': [sumOf(nest(100, 'CASE WHEN x = 0 THEN 1 ELSE ', 'x', ' END')), 6],
    WHENs: [sumOf(`CASE ${list(600, (i) => `WHEN x = ${i} THEN ${2 * i}`, ' ')} END`), 12],
    ORs: [countIf(list(600, (i) => `x BETWEEN ${i + 2} AND ${i + 3}`, ' OR ')), 2],
    'constants in IN': [countIf(`x IN (${list(5000, (i) => i + 2)})`), 2],
    'items in a parameter': [countIf('x = ANY($1)'), 3, [...new Array(200_000).keys()]],
    VALUES: [countOf(`VALUES ${list(3000, (i) => `(${i}, 'a')`)}`), 3000],
    UNIONs: [countOf(list(490, () => 'FROM t', ' UNION ALL ')), 1470],
    joins: [joins(30), 3],
    CTEs: [countOf(ctes(295, 'SELECT x + 1 AS x FROM @ WHERE x > 0')), 3],
  }),
)('answers a query with many %s', async (_, [text, answer, ...params]) => {
  const [row] = await finalRows(query(text, ...params));
  expect(Object.values(row)).toEqual([answer]);
});
