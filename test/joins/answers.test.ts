import { describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  explain,
  fromRows,
  join,
  limit,
  orderBy,
  readParquet,
  rowCount,
  select,
  union,
  where,
  type Edf,
} from 'ballpark';
import { expectRows, rowsOf, statesOf, useSchedulers, useWorkspace } from '../sources/support.js';

const workspace = await useWorkspace();
const SCHEDULERS = useSchedulers();
const KINDS = ['inner', 'left', 'right', 'full', 'semi', 'anti'] as const;

let files = 0;
const fileOf = (sql: string): Promise<string> =>
  workspace.duckDbFile(`${files++}.parquet`, sql, 'ROW_GROUP_SIZE 2048');

test('the example of the top customers runs as written', async () => {
  const [lineitem, orders, customer] = [
    await fileOf('SELECT i // 7 AS l_orderkey, i * i % 89 AS l_quantity FROM range(9000) t(i)'),
    await fileOf('SELECT i AS o_orderkey, i * 31 % 170 AS o_custkey FROM range(1300) t(i)'),
    await fileOf("SELECT i AS c_custkey, 'Customer ' || i AS c_name FROM range(170) t(i)"),
  ];
  const topCustomers = readParquet(lineitem).pipe(
    aggregate({ qty: col('l_quantity').sum() }, { by: ['l_orderkey'] }),
    where(col('qty').gt(300)),
    join(readParquet(orders), { on: { l_orderkey: 'o_orderkey' } }),
    join(readParquet(customer), { on: { o_custkey: 'c_custkey' } }),
    aggregate({ total: col('qty').sum() }, { by: ['c_name'] }),
    orderBy(col('total').desc(), 'c_name'),
    limit(100),
  );
  const states = await statesOf(topCustomers, { order: 'random' });
  expect(states[0].isFinal).toBe(false);
  expect(states[0].intervals()).toHaveLength(100);
  const expected = await workspace.query(`
    SELECT c_name, sum(qty) AS total
    FROM (SELECT l_orderkey, sum(l_quantity) AS qty FROM '${lineitem}' GROUP BY 1 HAVING qty > 300)
    JOIN '${orders}' ON l_orderkey = o_orderkey JOIN '${customer}' ON o_custkey = c_custkey
    GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 100`);
  expectRows(states[states.length - 1].rows(), expected);
});

const values = (type: string, list: string): string => `unnest([${list}]::VARCHAR[])::${type}`;
const [SAFE, BEYOND] = ['9007199254740991, 9007199254740990', '9007199254740992, 9007199254740993'];

describe.each([
  ['nulls', values('INT', '1, NULL, 0, NULL, 1'), values('INT', 'NULL, 1, 2, 1')],
  ['only nulls', values('INT', 'NULL, 0'), values('INT', 'NULL, NULL')],
  [
    'integers beyond 2^53',
    values('BIGINT', `${BEYOND}, 1`),
    values('BIGINT', '9007199254740993, 1'),
  ],
  ['large integers and safe ones', values('BIGINT', `${BEYOND}, ${SAFE}`), values('BIGINT', SAFE)],
  ['large integers and 2^53', values('BIGINT', BEYOND), values('BIGINT', '9007199254740992')],
  [
    'large integers and -2^53',
    values('BIGINT', '-9007199254740993'),
    values('BIGINT', '-9007199254740992'),
  ],
  ['signed and unsigned', values('BIGINT', '-1, 5'), values('UBIGINT', '18446744073709551615, 5')],
  [
    'the ends of 32 bits',
    values('INT', '-2147483648, -1, 2147483647'),
    values('UINTEGER', '2147483648, 4294967295, 2147483647'),
  ],
  [
    'NaN and -0',
    values('DOUBLE', "'nan', '-0.0', 'inf', '1.5', NULL"),
    values('FLOAT', "'0', 'nan', '1.5', NULL"),
  ],
  [
    'decimals of two scales',
    values('DECIMAL(9,2)', '1.5, 2, 0.07'),
    values('DECIMAL(38,10)', '1.5, 0.0700000001'),
  ],
  [
    'dates and timestamps',
    values('DATE', "'1931-05-31', '2024-01-01'"),
    values('TIMESTAMP', "'1931-05-31', '2024-01-01 00:00:01'"),
  ],
  [
    'strings',
    values('VARCHAR', "'', 'a', 'A', '日本', NULL, 'a'"),
    values('VARCHAR', "'a', '', '日本語', NULL"),
  ],
])('keys that are %s', (_, leftKeys, rightKeys) => {
  test.each(SCHEDULERS)('join as in DuckDB, %s', async (_, scheduler) => {
    const [left, right] = [
      await fileOf(`SELECT ${leftKeys} AS a`),
      await fileOf(`SELECT ${rightKeys} AS b`),
    ];
    // Loaded first, so that the answer does not rest on DuckDB's own use of statistics.
    await workspace.query(
      `CREATE OR REPLACE TABLE l AS FROM '${left}'; CREATE OR REPLACE TABLE r AS FROM '${right}'`,
    );
    for (const how of KINDS) {
      const query = readParquet(left).pipe(join(readParquet(right), { on: { a: 'b' }, how }));
      const expected = await workspace.query(`FROM l ${how} JOIN r ON a = b`);
      expectRows(await rowsOf(query, { scheduler, partitionRows: 2 }), expected, false);
    }
  });
});

describe.each(KINDS)('a join of the kind %s', (how) => {
  test('is right with sides that are empty, pruned or filtered to nothing', async () => {
    const [full, empty] = [await fileOf('FROM range(3) t(k)'), await fileOf('FROM range(0) t(k)')];
    const sides: [Edf, string][] = [
      [readParquet(full), `FROM '${full}'`],
      [readParquet(empty), `FROM '${empty}'`],
      [readParquet(full).pipe(where(col('k').gt(9))), `FROM '${empty}'`],
      [readParquet(full).pipe(where(col('k').mod(5).eq(4))), `FROM '${empty}'`],
      [readParquet(full).pipe(limit(0)), `FROM '${empty}'`],
      [
        readParquet(empty).pipe(
          aggregate({ n: rowCount() }, { by: ['k'] }),
          select({ k: col('n') }),
        ),
        `FROM '${empty}'`,
      ],
      [readParquet(empty).pipe(union(readParquet(empty))), `FROM '${empty}'`],
    ];
    for (const [left, leftSql] of sides) {
      for (const [right, rightSql] of sides) {
        const expected = await workspace.query(
          `FROM (${leftSql}) ${how} JOIN (${rightSql}) USING (k)`,
        );
        expectRows(await rowsOf(left.pipe(join(right, { on: 'k', how }))), expected, false);
      }
    }
  });

  test('takes an empty array, whose columns are unknown, on either side', async () => {
    const [some, none]: Edf[] = [fromRows([{ k: 1, v: 2 }]), fromRows([])];
    const kept = (kinds: string[]): object[] => (kinds.includes(how) ? [{ k: 1, v: 2 }] : []);
    expect(await rowsOf(some.pipe(join(none, { on: 'k', how })))).toEqual(
      kept(['left', 'full', 'anti']),
    );
    expect(await rowsOf(none.pipe(join(some, { on: 'k', how })))).toEqual(kept(['right', 'full']));
    expect(await rowsOf(none.pipe(join(none, { on: 'k', how })))).toEqual([]);
  });
});

test.each(['inner', 'left', 'semi', 'anti'] as const)(
  'a merge join of the kind %s is right where keys straddle row groups',
  async (how) => {
    const left = await fileOf('SELECT i // 7 AS k, i AS a FROM range(9000) t(i)');
    const right = await fileOf('SELECT i // 5 AS k, i AS b FROM range(8000) t(i) WHERE k % 9 > 0');
    const query = readParquet(left).pipe(
      join(readParquet(right), { on: 'k', how, where: col('a').add(col('b')).mod(6).eq(0) }),
      select('a'),
    );
    expect(await explain(query)).toContain('merge join');
    const sql = `SELECT a FROM '${left}' l ${how} JOIN '${right}' r ON l.k = r.k AND (a + b) % 6 = 0`;
    expectRows(await rowsOf(query, { order: 'random' }), await workspace.query(sql), false);
  },
);

test('nested columns are carried through an outer join', async () => {
  const right = await fileOf("SELECT 1 AS k, [1, 2] AS list, {'x': 'y'} AS struct");
  const query = fromRows([{ k: 1 }, { k: 2 }]).pipe(
    join(readParquet(right), { on: 'k', how: 'full' }),
  );
  for (const [, scheduler] of SCHEDULERS) {
    expect(await rowsOf(query, { scheduler })).toEqual([
      { k: 1, list: [1, 2], struct: { x: 'y' } },
      { k: 2, list: null, struct: null },
    ]);
  }
});
