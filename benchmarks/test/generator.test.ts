import { mkdir, mkdtemp, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { supplierQuery } from '../tpch/generator/businesses.js';
import { buildTextPool, loadTextPool } from '../tpch/generator/comments.js';
import { generateTpch, TPCH_TABLES, type TpchTable } from '../tpch/generator/index.js';
import { stringLiteral } from '../tpch/generator/sql.js';
import { cardinalitiesAt } from '../tpch/generator/tables.js';

const SCALE = 0.01;
const sharedData: string | undefined = process.env.BALLPARK_TEST_DATA;

// The statistical limits are set so that a faithful generator fails a check about once in 100,000
// seeds, and the few hundred checks together less than once in 100.
const FALSE_ALARM_RATE = 1e-5;
const STANDARD_ERRORS = 4.5;

const PRIMARY_KEYS: Record<TpchTable, string> = {
  region: 'r_regionkey',
  nation: 'n_nationkey',
  supplier: 's_suppkey',
  customer: 'c_custkey',
  part: 'p_partkey',
  partsupp: 'ps_partkey, ps_suppkey',
  orders: 'o_orderkey',
  lineitem: 'l_orderkey, l_linenumber',
};

/** Each query selects the rows that break its rule at scale 0.01. */
const RULES: Record<string, string> = {
  'order keys use 8 of every 32 numbers': 'FROM orders WHERE o_orderkey % 32 >= 8',
  'orders belong to customers whose key is no multiple of 3': `
    FROM orders WHERE o_custkey NOT IN (SELECT c_custkey FROM customer WHERE c_custkey % 3 <> 0)`,
  'every order has lines numbered from 1 to at most 7': `
    SELECT o_orderkey FROM orders FULL JOIN lineitem ON l_orderkey = o_orderkey GROUP BY ALL
    HAVING o_orderkey IS NULL OR count(*) > 7 OR max(l_linenumber) IS DISTINCT FROM count(*)`,
  'a part has the four suppliers of the formula': `
    SELECT ps_partkey FROM partsupp GROUP BY ALL
    HAVING list_sort(list(ps_suppkey)) <> list_sort(
      [(ps_partkey + i * (25 + (ps_partkey - 1) // 100)) % 100 + 1 FOR i IN range(4)])`,
  'a line buys from a supplier of its part': `
    FROM lineitem ANTI JOIN partsupp ON l_partkey = ps_partkey AND l_suppkey = ps_suppkey`,
  'retail prices follow the formula': `
    FROM part
    WHERE p_retailprice * 100 <> 90000 + p_partkey // 10 % 20001 + 100 * (p_partkey % 1000)`,
  'a line costs its quantity times the retail price': `
    FROM lineitem JOIN part ON l_partkey = p_partkey
    WHERE l_extendedprice <> l_quantity * p_retailprice`,
  "an order's total and status come from its lines": `
    SELECT o_orderkey, o_totalprice, o_orderstatus
    FROM orders JOIN lineitem ON l_orderkey = o_orderkey GROUP BY ALL
    HAVING o_orderstatus <> if(min(l_linestatus) = max(l_linestatus), min(l_linestatus), 'P')
      OR o_totalprice * 100
        <> sum(floor(floor(l_extendedprice * 100 * (1 - l_discount)) * (1 + l_tax)))`,
  'dates follow each other': `
    FROM orders JOIN lineitem ON l_orderkey = o_orderkey
    WHERE o_orderdate NOT BETWEEN DATE '1992-01-01' AND DATE '1998-08-02'
      OR l_shipdate - o_orderdate NOT BETWEEN 1 AND 121
      OR l_commitdate - o_orderdate NOT BETWEEN 30 AND 90
      OR l_receiptdate - l_shipdate NOT BETWEEN 1 AND 30`,
  'flags follow the dates': `
    FROM lineitem
    WHERE (l_returnflag = 'N') <> (l_receiptdate > DATE '1995-06-17')
      OR (l_linestatus = 'O') <> (l_shipdate > DATE '1995-06-17')`,
  'phone numbers begin with the code of a nation': `
    FROM (SELECT c_phone, c_nationkey FROM customer
      UNION ALL SELECT s_phone, s_nationkey FROM supplier)
    WHERE c_nationkey NOT IN (SELECT n_nationkey FROM nation)
      OR c_phone NOT SIMILAR TO concat(c_nationkey + 10, '(-[1-9][0-9]{2}){3}[0-9]')`,
  'a part is named by five different colours': `
    FROM part WHERE list_unique(string_split(p_name, ' ')) <> 5`,
  'a brand belongs to its manufacturer': 'FROM part WHERE p_brand[7] <> p_mfgr[14]',
};

let folder: string;
let paths: Record<TpchTable, string>;
let instance: DuckDBInstance;
let connection: DuckDBConnection;

async function rowsOf(sql: string): Promise<unknown[][]> {
  return (await connection.runAndReadAll(sql)).getRowsJson();
}

async function numbersOf(sql: string): Promise<number[]> {
  return (await rowsOf(sql))[0].map(Number);
}

async function countOf(sql: string): Promise<number> {
  return (await numbersOf(`SELECT count(*) FROM (${sql})`))[0];
}

async function columnsOf(table: TpchTable): Promise<[name: string, type: string][]> {
  return (await rowsOf(`DESCRIBE main.${table}`)).map(([name, type]) => [
    String(name),
    String(type),
  ]);
}

async function expectStrictlySorted(path: string, table: TpchTable): Promise<void> {
  const outOfOrder = `
    SELECT [${PRIMARY_KEYS[table]}] AS key
    FROM read_parquet(${stringLiteral(path)}, file_row_number = true)
    QUALIFY key <= lag(key) OVER (ORDER BY file_row_number)`;
  expect(await countOf(outOfOrder)).toBe(0);
}

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'ballpark-tpch-'));
  paths = await generateTpch({ scale: SCALE, folder: join(folder, 'default') });
  instance = await DuckDBInstance.create();
  connection = await instance.connect();
  for (const table of TPCH_TABLES) {
    await connection.run(`CREATE TABLE ${table} AS FROM ${stringLiteral(paths[table])}`);
  }
});

afterAll(async () => {
  connection?.closeSync();
  instance?.closeSync();
  await rm(folder, { recursive: true, force: true });
});

describe('generateTpch', () => {
  test('keeps the files that exist, and writes a missing one again byte for byte', async () => {
    const resumed = join(folder, 'resumed');
    await mkdir(resumed);
    for (const table of TPCH_TABLES.filter((name) => name !== 'orders')) {
      await writeFile(join(resumed, `${table}.parquet`), 'kept');
    }
    const { orders, lineitem } = await generateTpch({ scale: SCALE, folder: resumed });
    expect(await readFile(lineitem, 'utf8')).toBe('kept');
    expect((await readFile(orders)).equals(await readFile(paths.orders))).toBe(true);
    expect(await readdir(resumed)).toHaveLength(TPCH_TABLES.length);
  });

  test('keeps keys unique at the smallest scale, and takes a row group size', async () => {
    const tiny = await generateTpch({
      scale: 0.001,
      folder: join(folder, "it's tiny"),
      rowGroupSize: 2048,
    });
    for (const table of TPCH_TABLES) await expectStrictlySorted(tiny[table], table);
    const rowGroups = `
      SELECT DISTINCT row_group_id FROM parquet_metadata(${stringLiteral(tiny.lineitem)})`;
    expect(await countOf(rowGroups)).toBeGreaterThan(1);
  });

  test.each([{ scale: 0 }, { scale: NaN }, { scale: 1, rowGroupSize: 0.5 }])(
    'rejects %p',
    async (options) => {
      await expect(generateTpch({ folder, ...options })).rejects.toThrow(RangeError);
    },
  );
});

describe('the generated tables', () => {
  test.each(TPCH_TABLES)('%s is sorted by a unique key', async (table) => {
    await expectStrictlySorted(paths[table], table);
  });

  test.each(TPCH_TABLES)('%s has the usual column types and no nulls', async (table) => {
    const usualType = (column: string): string => {
      if (/(nationkey|regionkey|size|shippriority)$/.test(column)) return 'INTEGER';
      if (/(key|linenumber|availqty)$/.test(column)) return 'BIGINT';
      if (/(price|cost|acctbal|quantity|discount|tax)$/.test(column)) return 'DECIMAL(15,2)';
      return column.endsWith('date') ? 'DATE' : 'VARCHAR';
    };
    const columns = await columnsOf(table);
    expect(columns).toEqual(columns.map(([name]) => [name, usualType(name)]));
    expect(await countOf(`FROM ${table} WHERE COLUMNS(*) IS NOT NULL`)).toBe(
      await countOf(`FROM ${table}`),
    );
  });

  test.each(Object.entries(RULES))('%s', async (_, violations) => {
    expect(await countOf(violations)).toBe(0);
  });

  // Scale 0.01 has too few suppliers to have a review.
  test('five suppliers in 10,000 have each kind of review', async () => {
    await loadTextPool(connection, buildTextPool());
    const [complaints, recommendations, shortest, longest] = await numbersOf(`
      SELECT count_if(s_comment LIKE '%Customer%Complaints%'),
        count_if(s_comment LIKE '%Customer%Recommends%'),
        min(length(s_comment)), max(length(s_comment))
      FROM (${supplierQuery(cardinalitiesAt(20))})`);
    for (const count of [complaints, recommendations]) {
      expect(Math.abs(count - 100)).toBeLessThan(STANDARD_ERRORS * Math.sqrt(100));
    }
    expect([shortest, longest]).toEqual([25, 100]);
  });

  test.each([
    [
      'lineitem JOIN orders ON l_orderkey = o_orderkey',
      `l_linenumber; l_partkey; l_quantity; l_discount; l_tax; l_shipmode; l_shipinstruct;
      l_shipdate - o_orderdate; l_commitdate - o_orderdate; l_receiptdate - l_shipdate;
      length(l_comment); l_comment[1]; lag(l_quantity) OVER (ORDER BY l_orderkey, l_linenumber)`,
    ],
    [
      'orders JOIN (FROM lineitem WHERE l_linenumber = 1) ON l_orderkey = o_orderkey',
      `o_orderkey; o_custkey; o_orderdate; o_orderpriority; o_clerk; length(o_comment); l_quantity;
      l_partkey; (SELECT count(*) FROM lineitem WHERE l_orderkey = o_orderkey)`,
    ],
    [
      'part JOIN customer ON p_partkey = c_custkey',
      `p_partkey; p_name; p_mfgr; p_brand[8]; p_type; p_size; p_container; c_nationkey; c_acctbal;
      c_mktsegment; c_phone[4:]; length(c_address)`,
    ],
    ['partsupp', 'ps_suppkey; ps_availqty; ps_supplycost; length(ps_comment)'],
  ])('the random values of %s are pairwise independent', async (source, expressionList) => {
    const expressions = expressionList.split(/;\s+/);
    // Ranks modulo 8 show dependence in the low bits too, which a correlation would miss.
    const values = expressions.map((expression, index) => `${expression} AS v${index}`);
    const classes = expressions.map(
      (_, index) => `dense_rank() OVER (ORDER BY v${index}) % 8 AS c${index}`,
    );
    await connection.run(`CREATE OR REPLACE TEMP TABLE classes AS
      SELECT ${classes.join(', ')} FROM (SELECT ${values.join(', ')} FROM ${source})`);
    const dependentPairs: string[][] = [];
    for (let first = 0; first < expressions.length; first++) {
      for (let second = 0; second < first; second++) {
        const [chiSquare, freedom] = await numbersOf(`
          SELECT sum(n) * (sum(n * n / n_a / n_b) - 1),
            (count(DISTINCT a) - 1) * (count(DISTINCT b) - 1)
          FROM (
            SELECT c${first} AS a, c${second} AS b, count(*) AS n,
              sum(n) OVER (PARTITION BY a) AS n_a, sum(n) OVER (PARTITION BY b) AS n_b
            FROM classes GROUP BY a, b)`);
        // The cube root of a chi-square variable is close to normal (Wilson and Hilferty).
        const variance = 2 / (9 * freedom);
        const score = (Math.cbrt(chiSquare / freedom) - 1 + variance) / Math.sqrt(variance);
        if (!(score < STANDARD_ERRORS))
          dependentPairs.push([expressions[first], expressions[second]]);
      }
    }
    expect(dependentPairs).toEqual([]);
  });
});

(sharedData ? describe : describe.skip)('compared with the official data', () => {
  /** Runs `measure` on the generated tables, then on the official ones. */
  async function onBoth<T>(measure: () => Promise<T>): Promise<[generated: T, official: T]> {
    const generated = await measure();
    await connection.run('USE official');
    try {
      return [generated, await measure()];
    } finally {
      await connection.run('USE main');
    }
  }

  beforeAll(async () => {
    await connection.run('CREATE SCHEMA official');
    for (const table of TPCH_TABLES) {
      const path = join(sharedData ?? '', 'tpch-sf0.01', `${table}.tbl.gz`);
      const fields = (await columnsOf(table)).map(
        ([name, type], index) => `#${index + 1}::${type} AS ${name}`,
      );
      await connection.run(`CREATE TABLE official.${table} AS SELECT ${fields.join(', ')}
        FROM read_csv(${stringLiteral(path)}, delim = '|', header = false, all_varchar = true)`);
    }
  });

  test('the rules checked above are those of the official data', async () => {
    for (const violations of Object.values(RULES)) {
      expect(await onBoth(() => countOf(violations))).toEqual([0, 0]);
    }
  });

  test.each([
    ['region', 'r_regionkey, r_name'],
    ['nation', 'n_nationkey, n_name, n_regionkey'],
    ['supplier', 's_suppkey, s_name'],
    ['customer', 'c_custkey, c_name'],
    ['customer', 'c_mktsegment'],
    ['customer', 'length(c_address)'],
    ['customer', "unnest(string_split(c_address, ''))"],
    ['customer', 'length(c_comment)'],
    ['part', 'p_partkey, p_retailprice'],
    ['part', "unnest(string_split(p_name, ' '))"],
    ['part', 'p_mfgr, p_brand'],
    ['part', 'p_type'],
    ['part', 'p_size'],
    ['part', 'p_container'],
    ['part', 'length(p_comment)'],
    ['partsupp', 'ps_partkey, ps_suppkey'],
    ['partsupp', 'length(ps_comment)'],
    ['orders', 'o_orderkey'],
    ['orders', 'o_orderstatus, o_orderpriority, o_shippriority'],
    ['orders', 'o_clerk'],
    ['orders', 'length(o_comment)'],
    ['lineitem', 'l_linenumber, l_quantity'],
    ['lineitem', 'l_discount, l_tax'],
    ['lineitem', 'l_returnflag, l_linestatus'],
    ['lineitem', 'l_shipinstruct, l_shipmode'],
    ['lineitem', 'length(l_comment)'],
  ])('%s has the same set of %s', async (table, expressions) => {
    const [generated, official] = await onBoth(() =>
      rowsOf(`SELECT DISTINCT ${expressions} FROM ${table} ORDER BY ALL`),
    );
    expect(generated).toEqual(official);
  });

  test.each(TPCH_TABLES)('the columns of %s have the same distributions', async (table) => {
    // The lines of an order share its date, so there are only as many independent draws as orders.
    const draws = await countOf(`FROM ${table === 'lineitem' ? 'orders' : table}`);
    const kolmogorovSmirnovLimit = Math.sqrt(Math.log(2 / FALSE_ALARM_RATE) / draws);
    const expressions = (await columnsOf(table)).flatMap(([name, type]) =>
      type === 'VARCHAR' ? [name, `length(${name})`] : [name],
    );
    const shares = (schema: string, expression: string, sign: number): string =>
      `SELECT ${expression} AS value, ${sign} / count(*) OVER () AS share FROM ${schema}.${table}`;
    const differing: string[] = [];
    for (const expression of expressions) {
      const [distance] = await numbersOf(`
        SELECT max(abs(gap)) FROM (
          SELECT sum(sum(share)) OVER (ORDER BY value) AS gap
          FROM (${shares('main', expression, 1)} UNION ALL ${shares('official', expression, -1)})
          GROUP BY value)`);
      if (distance > kolmogorovSmirnovLimit) differing.push(expression);
    }
    expect(differing).toEqual([]);
  });

  test('comments use the same words about as often', async () => {
    // The first and last words of a comment may be cut.
    const [generated, official] = await onBoth(async () => {
      const counts = await rowsOf(`
        SELECT word, count(*)::INTEGER
        FROM (SELECT unnest(string_split(ps_comment, ' ')[2:-2]) AS token FROM partsupp),
          (SELECT rtrim(token, '.,;:?!-') AS word)
        GROUP BY word`);
      return new Map(counts as [string, number][]);
    });
    expect([...generated.keys()].sort()).toEqual([...official.keys()].sort());
    const differing = [...generated].filter(([word, count]) => {
      const officialCount = official.get(word) ?? 0;
      return Math.abs(count - officialCount) > STANDARD_ERRORS * Math.sqrt(count + officialCount);
    });
    expect(differing).toEqual([]);
  });

  test.each(['customer', 'part', 'partsupp', 'orders', 'lineitem'] as const)(
    '%s compresses to the same size within 3%%',
    async (table) => {
      const path = join(folder, `official-${table}.parquet`);
      await connection.run(`COPY official.${table} TO ${stringLiteral(path)}`);
      const ratio = (await stat(paths[table])).size / (await stat(path)).size;
      expect(Math.abs(ratio - 1)).toBeLessThan(0.03);
    },
  );

  const during = (column: string, start: string, months: number): string =>
    `${column} >= DATE '${start}' AND ${column} < DATE '${start}' + INTERVAL ${months} MONTH`;
  const inRegion = (column: string, region: string): string => `${column} IN (
    SELECT n_nationkey FROM nation, region
    WHERE n_regionkey = r_regionkey AND r_name = '${region}')`;

  /** The rows that a predicate filters, and the key of the units that are drawn independently. */
  const POPULATIONS = {
    supplier: ['supplier', 's_suppkey'],
    customer: ['customer', 'c_custkey'],
    part: ['part', 'p_partkey'],
    orders: ['orders', 'o_orderkey'],
    lines: ['lineitem JOIN orders ON l_orderkey = o_orderkey', 'o_orderkey'],
  } as const;

  test.each<[string, keyof typeof POPULATIONS, string]>([
    ['1', 'lines', "l_shipdate > DATE '1998-09-02'"],
    ['1', 'lines', "l_returnflag = 'N' AND l_linestatus = 'F'"],
    ['2', 'part', "p_size = 15 AND p_type LIKE '%BRASS'"],
    ['2', 'supplier', inRegion('s_nationkey', 'EUROPE')],
    ['3', 'customer', "c_mktsegment = 'BUILDING'"],
    ['3', 'lines', "o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'"],
    ['4', 'lines', `${during('o_orderdate', '1993-07-01', 3)} AND l_commitdate < l_receiptdate`],
    ['5', 'orders', during('o_orderdate', '1994-01-01', 12)],
    ['5', 'customer', inRegion('c_nationkey', 'ASIA')],
    [
      '6',
      'lines',
      `${during('l_shipdate', '1994-01-01', 12)} AND l_discount BETWEEN 0.05 AND 0.07
        AND l_quantity < 24`,
    ],
    ['7', 'lines', during('l_shipdate', '1995-01-01', 24)],
    ['7', 'customer', 'c_nationkey IN (6, 7)'],
    ['8', 'part', "p_type = 'ECONOMY ANODIZED STEEL'"],
    ['8', 'customer', inRegion('c_nationkey', 'AMERICA')],
    ['9', 'part', "p_name LIKE '%green%'"],
    ['10', 'lines', `${during('o_orderdate', '1993-10-01', 3)} AND l_returnflag = 'R'`],
    ['11', 'supplier', 's_nationkey = 7'],
    [
      '12',
      'lines',
      `${during('l_receiptdate', '1994-01-01', 12)} AND l_shipmode IN ('MAIL', 'SHIP')
        AND l_commitdate < l_receiptdate AND l_shipdate < l_commitdate`,
    ],
    ['13', 'orders', "o_comment LIKE '%special%requests%'"],
    ['13', 'orders', 'o_custkey % 3 = 1'],
    ['14', 'lines', during('l_shipdate', '1995-09-01', 1)],
    ['14', 'part', "p_type LIKE 'PROMO%'"],
    ['15', 'lines', during('l_shipdate', '1996-01-01', 3)],
    [
      '16',
      'part',
      `p_brand <> 'Brand#45' AND p_type NOT LIKE 'MEDIUM POLISHED%'
        AND p_size IN (49, 14, 23, 45, 19, 3, 36, 9)`,
    ],
    ['17', 'part', "p_brand = 'Brand#23' OR p_container = 'MED BOX'"],
    [
      '18',
      'orders',
      'o_orderkey IN (SELECT l_orderkey FROM lineitem GROUP BY 1 HAVING sum(l_quantity) > 250)',
    ],
    ['19', 'lines', "l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON'"],
    ['19', 'part', "p_container IN ('LG CASE', 'LG BOX', 'LG PACK', 'LG PKG') AND p_size <= 15"],
    ['20', 'part', "p_name LIKE 'forest%'"],
    ['21', 'lines', "o_orderstatus = 'F' AND l_receiptdate > l_commitdate"],
    [
      '22',
      'customer',
      "c_phone[:2] IN ('13', '31', '23', '29', '30', '18', '17') AND c_acctbal > 5000",
    ],
  ])('a filter of query %s keeps as many %s rows', async (_, population, predicate) => {
    const [source, unit] = POPULATIONS[population];
    const [[kept, variance], [officialKept, officialVariance]] = await onBoth(() =>
      numbersOf(`
        SELECT sum(hits), count(*) * var_pop(hits)
        FROM (SELECT count_if(${predicate}) AS hits FROM ${source} GROUP BY ${unit})`),
    );
    expect(Math.abs(kept - officialKept)).toBeLessThanOrEqual(
      STANDARD_ERRORS * Math.sqrt(variance + officialVariance),
    );
  });
});
