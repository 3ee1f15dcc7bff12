// Grouping, joins and top-k each choose a method by the shape of their keys. All must give DuckDB's answer.
import { beforeAll, describe, test } from '@jest/globals';
import { inlineScheduler, readParquet } from 'ballpark';
import { Oracle } from '../properties/support/oracle.js';
import { duckDbAnswer, expectAnswer, type Tables } from '../sql/support/agreement.js';

const ROWS = 6144;
const SCATTERED = '(i * 7919 % 1531)';

const SHAPES = {
  sorted: '(i // 3)::INT',
  'long runs': '(i // 300 * 7)::INT',
  'sorted, then not': `(CASE WHEN i < 3000 THEN i // 2 ELSE ${SCATTERED} END)::INT`,
  sparse: `(${SCATTERED} * 90 - 70000)::INT`,
  'dense, then far apart': `CASE WHEN i // 2048 = 1 THEN ${SCATTERED} * 10000019 ELSE ${SCATTERED} END`,
  'null in one partition': `CASE WHEN i // 2048 <> 1 AND i % 11 > 0 THEN ${SCATTERED} * 40 END`,
  'at both ends of 32 bits': `(CASE WHEN i < 4096 THEN 2147483647 - ${SCATTERED} ELSE ${SCATTERED} - 2147483648 END)::INT`,
  'across 2^31': '2147483000 + i // 3',
  'across 2^53': '9007199254739968 + i // 4',
  'across -2^53': '-9007199254739969 - i // 4',
  floats: `CASE i % 97 WHEN 0 THEN 'NaN'::DOUBLE WHEN 1 THEN '-0'::DOUBLE WHEN 2 THEN '-inf'::DOUBLE ELSE i // 5 END`,
  'wide decimals': `(${SCATTERED} * CASE WHEN i < 2048 THEN 1 ELSE 1e22::HUGEINT END)::DECIMAL(38, 2)`,
  text: `CASE WHEN i % 50 > 0 THEN repeat('é𝄞', i % 3) || ${SCATTERED} END`,
};

const NAMES = Array.from({ length: 40 }, (_, i) => `'né ${i}'`).join(', ');

const QUERIES = [
  'SELECT k, count(*), count(x), sum(x), min(x), max(i), count(DISTINCT x), median(x) FROM t GROUP BY k',
  'SELECT k, name, count(*), sum(i) FROM t GROUP BY ALL',
  'SELECT x, count(DISTINCT k), min(k), max(k) FROM t GROUP BY x',
  'SELECT i, sum(x) OVER (PARTITION BY k), max(i) OVER (PARTITION BY k, x) FROM t',
  'SELECT i, rank() OVER (PARTITION BY k ORDER BY x), sum(i) OVER (PARTITION BY k ORDER BY i) FROM t',
  'SELECT k, list(i ORDER BY x, i DESC), arg_max(name, i) FROM t GROUP BY k',
  'SELECT i FROM t ORDER BY x DESC, k, i DESC LIMIT 9',
  'SELECT t.i, few.i FROM t JOIN few USING (k)',
  'SELECT t.i, few.name FROM t FULL JOIN few ON t.k = few.k AND t.x = few.x',
  'SELECT count(*), sum(i) FROM t ANTI JOIN few USING (k)',
  'SELECT a.k, count(*), sum(b.i) FROM t a JOIN t b ON a.k = b.k AND a.i % 9 > 0 GROUP BY a.k',
  `SELECT i FROM t WHERE name LIKE '%é%7_%' OR name IN (${NAMES})`,
];

const oracle = new Oracle();

describe.each(Object.entries(SHAPES))('keys: %s', (_, key) => {
  const tables: Tables = {};

  beforeAll(async () => {
    // The name follows from the key until the last partition.
    const name = `'né ' || k || CASE WHEN i > 6000 THEN '!' ELSE '' END`;
    const contents = {
      t: `SELECT i, ${key} AS k, CASE WHEN i < 4000 OR i % 5 > 0 THEN i * i % 7 END AS x, ${name} AS name
        FROM range(${ROWS}) t(i)`,
      few: 'FROM t WHERE i % 53 = 0',
    };
    for (const [table, query] of Object.entries(contents)) {
      await oracle.rows(`CREATE OR REPLACE TABLE ${table} AS ${query}`);
      tables[table] = readParquet(
        await oracle.writeParquet(`FROM ${table}`, ['ROW_GROUP_SIZE 2048']),
      );
    }
  });

  test.each(QUERIES)('%s', async (query) => {
    const options = { scheduler: inlineScheduler, pace: 0, seed: 1 };
    await expectAnswer(query, tables, options, await duckDbAnswer(oracle, query), 1);
  });
});
