import { describe, expect, test } from '@jest/globals';
import { aggregate, col, readParquet, rowCount, select, where } from 'ballpark';
import fc from 'fast-check';
import type { BasicType, SchemaElement } from 'hyparquet-writer';
import {
  dataPage,
  dictionaryPage,
  handmadeFile,
  int32s,
  levels,
  runs,
  type Encoding,
} from './handmade.js';
import {
  expectRows,
  rowsOf,
  sqlString,
  statesOf,
  useSchedulers,
  useWorkspace,
  valuesOf,
} from './support.js';

const { duckDbFile, hyparquetFile, query, write } = await useWorkspace();
const [, [, scheduler]] = useSchedulers();
const ON_WORKERS = { scheduler, order: 'random' } as const;

async function expectValues(path: string, expected: unknown[], pieces = [1, 2, 3]): Promise<void> {
  for (const partitionRows of [undefined, ...pieces]) {
    expect(await valuesOf(readParquet(path), { partitionRows })).toEqual(expected);
  }
}

describe('small pages', () => {
  const NUMBERS: Encoding[] = ['PLAIN', 'RLE_DICTIONARY', 'BYTE_STREAM_SPLIT'];
  const KINDS: [BasicType, (i: number) => unknown, Encoding[]][] = [
    ['BOOLEAN', (i) => i % 3 === 0, ['PLAIN', 'RLE']],
    ['INT32', (i) => Math.imul(i, 0x9e3779b1), [...NUMBERS, 'DELTA_BINARY_PACKED']],
    // Pages of one chunk then need arrays of different widths.
    ['INT64', (i) => ((-1n) ** BigInt(i)) << BigInt(i >> 3), [...NUMBERS, 'DELTA_BINARY_PACKED']],
    ['FLOAT', (i) => Math.fround(i / 7), NUMBERS],
    ['DOUBLE', (i) => i / 7, NUMBERS],
    [
      'STRING',
      (i) => `prefix ${i}`.repeat(i % 4),
      ['PLAIN', 'RLE_DICTIONARY', 'DELTA_LENGTH_BYTE_ARRAY', 'DELTA_BYTE_ARRAY'],
    ],
  ];
  const cases = KINDS.flatMap(([type, valueAt, encodings]) =>
    encodings.map((encoding) => ({ type, valueAt, encoding })),
  );
  const asShown = (value: unknown): unknown =>
    typeof value === 'bigint' && value ** 2n <= 2n ** 106n ? Number(value) : value;

  test.each(cases)('$type as $encoding', async ({ type, valueAt, encoding }) => {
    for (const nullable of [false, true]) {
      const isNull = (i: number): boolean => nullable && i > 99 && (i < 250 || i % 7 === 0);
      const data = Array.from({ length: 500 }, (_, i) => (isNull(i) ? null : valueAt(i)));
      const columnData = [{ name: 'x', type, encoding, nullable, data }];
      const path = hyparquetFile('small.parquet', { columnData, pageSize: 100 });
      await expectValues(path, data.map(asShown), [9, 170]);
    }
  });

  const someRows = fc.oneof(
    fc.uniqueArray(fc.nat(499), { minLength: 1, maxLength: 150, size: 'max' }),
    fc
      .tuple(fc.nat(499), fc.integer({ min: 1, max: 300 }))
      .map(([first, length]) => Array.from({ length }, (_, i) => first + i)),
  );
  const layouts = fc.record({
    nullable: fc.boolean(),
    pageSize: fc.constantFrom(100, 1 << 20),
    codec: fc.constantFrom('SNAPPY', 'UNCOMPRESSED'),
    partitionRows: fc.constantFrom(undefined, 170),
  });

  test.each(cases)('some rows of $type as $encoding', async ({ type, valueAt, encoding }) => {
    const property = fc.asyncProperty(someRows, layouts, async (rows, layout) => {
      const { nullable, partitionRows, ...options } = layout;
      const data = Array.from({ length: 500 }, (_, i) =>
        nullable && i > 300 && i % 7 === 0 ? null : valueAt(i),
      );
      const isKept = data.map((_, i) => rows.includes(i));
      const columnData = [
        { name: 'x', type, encoding, nullable, data },
        { name: 'kept', type: 'BOOLEAN' as const, data: isKept },
      ];
      const edf = readParquet(hyparquetFile('some.parquet', { columnData, ...options }));
      expect(await valuesOf(edf.pipe(where(col('kept')), select('x')), { partitionRows })).toEqual(
        data.filter((_, i) => isKept[i]).map(asShown),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 12 });
  });
});

describe('dictionaries', () => {
  test('a chunk may switch from codes to plain values, with nulls in some pages', async () => {
    const file = handmadeFile([{ name: 'x', type: 'INT32', repetition_type: 'OPTIONAL' }], 10, {
      path: ['x'],
      pages: [
        dictionaryPage(2, int32s(10, 20)),
        dataPage(2, 'RLE_DICTIONARY', levels(1, 1), [1], runs(1, 0)),
        dataPage(3, 'PLAIN_DICTIONARY', levels(1, 0, 1), [1], runs(0, 1)),
        dataPage(0, 'PLAIN', levels()),
        dataPage(2, 'RLE_DICTIONARY', levels(0, 0)),
        dataPage(3, 'PLAIN', levels(1, 0, 1), int32s(30, 40)),
      ],
    });
    const expected = [20, 10, 10, null, 20, null, null, 30, null, 40];
    await expectValues(write('fallback.parquet', file), expected);
  });

  test('100,000 entries are all read', async () => {
    const path = await duckDbFile(
      'dictionary.parquet',
      "SELECT 'k' || i % 100000 AS k, i FROM range(200000) t(i)",
      'ROW_GROUP_SIZE 300000, DICTIONARY_SIZE_LIMIT 150000, STRING_DICTIONARY_PAGE_SIZE_LIMIT 9000000',
    );
    const [{ encodings }] = await query(`FROM parquet_metadata(${sqlString(path)})`);
    expect(encodings).toContain('DICTIONARY');
    const rows = await rowsOf(readParquet(path), { partitionRows: 70_000 });
    expect(rows).toHaveLength(200_000);
    expect(rows.find(({ k, i }, row) => i !== row || k !== `k${row % 100_000}`)).toBeUndefined();
  });
});

describe('nested columns of other writers', () => {
  const list: SchemaElement = {
    name: 'x',
    repetition_type: 'OPTIONAL',
    converted_type: 'LIST',
    num_children: 1,
  };
  const repeatedInt: SchemaElement = { name: 'array', type: 'INT32', repetition_type: 'REPEATED' };

  test('a repeated column without annotation is a list, and a row may span pages', async () => {
    const file = handmadeFile([repeatedInt], 3, {
      path: ['array'],
      pages: [
        dataPage(2, 'PLAIN', levels(0, 0), levels(0, 1), int32s(1)),
        dataPage(3, 'PLAIN', levels(1, 1, 0), levels(1, 1, 1), int32s(2, 3, 4)),
      ],
    });
    await expectValues(write('bare.parquet', file), [[], [1, 2, 3], [4]]);
  });

  test('a list may have two levels', async () => {
    const file = handmadeFile([list, repeatedInt], 3, {
      path: ['x', 'array'],
      pages: [
        dataPage(3, 'PLAIN', levels(0, 0, 0), levels(0, 1, 2), int32s(1)),
        dataPage(1, 'PLAIN', levels(1), levels(2), int32s(2)),
      ],
    });
    await expectValues(write('two.parquet', file), [null, [], [1, 2]]);
  });

  test('such lists may hold each other', async () => {
    const inner: SchemaElement = { ...list, name: 'array', repetition_type: 'REPEATED' };
    const file = handmadeFile([list, inner, repeatedInt], 2, {
      path: ['x', 'array', 'array'],
      pages: [
        dataPage(1, 'PLAIN', levels(0), levels(3), int32s(1)),
        dataPage(4, 'PLAIN', levels(2, 1, 1, 0), levels(3, 2, 3, 1), int32s(2, 3)),
      ],
    });
    await expectValues(write('old.parquet', file), [[[1, 2], [], [3]], []]);
  });

  test('a struct may be required throughout, and so have no levels', async () => {
    const schema: SchemaElement[] = [
      { name: 'x', repetition_type: 'REQUIRED', num_children: 1 },
      { name: 'a', type: 'INT32', repetition_type: 'REQUIRED' },
    ];
    const pages = [dataPage(1, 'PLAIN', int32s(1)), dataPage(1, 'PLAIN', int32s(2))];
    const file = handmadeFile(schema, 2, { path: ['x', 'a'], pages });
    await expectValues(write('required.parquet', file), [{ a: 1 }, { a: 2 }]);
  });
});

// DuckDB puts all 80 MB of x in one page, which is more than the shared workbench holds.
test('one row group of 10 million rows gives many states', async () => {
  const path = await duckDbFile(
    'huge.parquet',
    "SELECT nullif(i, 7) * 1000 AS x, ['a', 'b', 'c'][1 + i % 3] AS k FROM range(10000000) t(i)",
    'ROW_GROUP_SIZE 20000000, DICTIONARY_SIZE_LIMIT 100',
  );
  const [{ num_row_groups }] = await query(`FROM parquet_file_metadata(${sqlString(path)})`);
  expect(num_row_groups).toBe(1);
  const totals = aggregate({ n: rowCount(), sum: col('x').sum() }, { by: ['k'] });
  const states = await statesOf(readParquet(path).pipe(totals), ON_WORKERS);
  expect(states.length).toBeGreaterThanOrEqual(30);
  expectRows(
    states[states.length - 1].rows(),
    await query(`SELECT k, count(*) AS n, sum(x) AS sum FROM ${sqlString(path)} GROUP BY k`),
    false,
  );
});

test('the 3 million real flights equal DuckDB', async () => {
  const path = 'node_modules/vega-datasets/data/flights-3m.parquet';
  const routes = aggregate(
    {
      n: rowCount(),
      delay: col('delay').sum(),
      distance: col('distance').sum(),
      first: col('date').min(),
      last: col('date').max(),
    },
    { by: ['origin', 'destination'] },
  );
  expectRows(
    await rowsOf(readParquet(path).pipe(routes), ON_WORKERS),
    await query(`SELECT origin, destination, count(*) AS n, sum(delay) AS delay,
      sum(distance) AS distance, min(date) AS first, max(date) AS last FROM '${path}' GROUP BY ALL`),
    false,
  );
});
