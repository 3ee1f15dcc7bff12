import { readFileSync } from 'node:fs';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { aggregate, readParquet, rowCount, select } from 'ballpark';
import type { ColumnSource, SchemaElement } from 'hyparquet-writer';
import {
  dataPage,
  dictionaryPage,
  handmadeFile,
  int32s,
  levels,
  runs,
  type Encoding,
  type Leaf,
} from './handmade.js';
import { expectToSurviveDamage } from './mutations.js';
import { failureOf, sqlString, useSchedulers, useWorkspace, valuesOf } from './support.js';

const { duckDbFile, hyparquetFile, query, write } = await useWorkspace();
const schedulers = useSchedulers();

test.each<[string, (whole: Buffer) => Uint8Array | string, RegExp]>([
  ['empty', () => '', /is empty/],
  ['text', () => 'a,b\n1,2\n3,4\n5,6\n', /not a Parquet file/],
  ['tiny', () => 'PA', /not a Parquet file/],
  ['cut short', (whole) => whole.subarray(0, -1), /truncated/],
  ['headless', (whole) => whole.subarray(-20), /footer.*damaged/],
  [
    'nameless',
    (whole) => whole.fill(0x28, whole.indexOf('\x18\x05range'), whole.indexOf('\x05range')),
    /footer.*damaged/,
  ],
  ['only magic', () => 'PAR1\0\0\0\0PAR1', /footer.*damaged/],
])('a file that is %s is named in the error', async (name, spoil, message) => {
  const whole = readFileSync(await duckDbFile('whole.parquet', 'FROM range(100)'));
  const error = await failureOf(readParquet(write(`${name}.parquet`, spoil(whole))));
  expect(error.code).toBe('INVALID_FILE');
  expect(error.message).toContain(`${name}.parquet`);
  expect(error.message).toMatch(message);
});

test.each(schedulers)('only the columns that are needed are read, %s', async (_, scheduler) => {
  const sound = await duckDbFile('sound.parquet', 'SELECT i AS a, i AS b FROM range(3) t(i)');
  const [, { data_page_offset: start, total_compressed_size: size }] = (await query(
    `FROM parquet_metadata(${sqlString(sound)})`,
  )) as Record<string, number>[];
  const edf = readParquet(write('b.parquet', readFileSync(sound).fill(0xff, start, start + size)));
  expect(await valuesOf(edf.pipe(select('a')), { scheduler })).toEqual([0, 1, 2]);
  expect(await valuesOf(edf.pipe(aggregate({ n: rowCount() })), { scheduler })).toEqual([3]);
  const error = await failureOf(edf, { scheduler });
  expect(error.code).toBe('INVALID_FILE');
  expect(error.message).toMatch(/column "b" in row group 1 of .*b\.parquet/);
});

describe('a chunk of two rows is refused', () => {
  const flat: SchemaElement = { name: 'x', type: 'INT32', repetition_type: 'OPTIONAL' };
  const list: SchemaElement = { ...flat, repetition_type: 'REPEATED' };
  const entries = dictionaryPage(1, int32s(7));
  const coded = dataPage(1, 'RLE_DICTIONARY', levels(1), [1], runs(0));
  const listPage = (
    repetitions: number[],
    definitions: number[],
    values: number[],
  ): Leaf['pages'] => [
    dataPage(repetitions.length, 'PLAIN', levels(...repetitions), levels(...definitions), values),
  ];

  test.each<[string, SchemaElement, Omit<Leaf, 'path'>]>([
    ['with too few rows', flat, { pages: [entries, coded] }],
    ['with too few values', flat, { pages: [dataPage(2, 'PLAIN', levels(1, 1), int32s(1))] }],
    ['without its dictionary', flat, { pages: [coded, coded] }],
    ['with two dictionaries', flat, { pages: [entries, coded, entries, coded] }],
    [
      'with a code beyond the dictionary',
      flat,
      { pages: [entries, dataPage(2, 'RLE_DICTIONARY', levels(1, 1), [1], runs(0, 1))] },
    ],
    [
      'with such a code in a list',
      list,
      {
        pages: [
          entries,
          dataPage(2, 'RLE_DICTIONARY', levels(0, 0), levels(1, 1), [1], runs(0, 1)),
        ],
      },
    ],
    ['with too few lists', list, { pages: listPage([0, 1], [1, 1], int32s(1, 2)) }],
    ['with too few items', list, { pages: listPage([0, 0], [1, 1], int32s(1)) }],
    ['with a level that is too deep', list, { pages: listPage([0, 0], [1, 2], int32s(1, 2)) }],
    ['that starts inside a list', list, { pages: listPage([1, 0, 0], [1, 1, 1], int32s(1, 2, 3)) }],
    ['that adds to an empty list', list, { pages: listPage([0, 1, 0], [0, 1, 1], int32s(1, 2)) }],
    ['that adds no item to a list', list, { pages: listPage([0, 1, 0], [1, 0, 1], int32s(1, 2)) }],
    [
      'with an LZ4 frame of negative length',
      flat,
      { codec: 'LZ4', pages: [dataPage(2, 'PLAIN', [0, 0, 0, 0, 255, 255, 255, 248, 0, 0])] },
    ],
  ])('%s', async (_, element, leaf) => {
    const file = write('bad.parquet', handmadeFile([element], 2, { path: ['x'], ...leaf }));
    for (const partitionRows of [1, 2]) {
      expect((await failureOf(readParquet(file), { partitionRows })).code).toBe('INVALID_FILE');
    }
  });
});

describe('an error says what is wrong', () => {
  const x: SchemaElement = { name: 'x', type: 'INT32', repetition_type: 'REQUIRED' };
  const pages = [1, 2, 3].map((value) => dataPage(1, 'PLAIN', int32s(value)));
  const count = aggregate({ n: rowCount() });

  /** Three rows, with the last of some bytes replaced. */
  const edited = (from: string, to: string): string => {
    const bytes = Buffer.from(handmadeFile([x], 3, { path: ['x'], pages }));
    const at = bytes.lastIndexOf(from, undefined, 'hex');
    expect(at).toBeGreaterThan(0);
    bytes.write(to, at, 'hex');
    return write('edited.parquet', bytes);
  };

  test.each([
    ['a row group without its rows', '160600', '660600', /does not state its rows/],
    ['a schema with too many children', '1502001502', '1504001502', /schema .* malformed/],
    ['a name that is a number', '2500180178', '2500158100', /schema .* malformed/],
    ['rows that no chunk describes', '26081c', '26089c', /fewer values than its 3 rows/],
  ])('for %s', async (_, from, to, message) => {
    const error = await failureOf(readParquet(edited(from, to)));
    expect([error.code, error.message]).toEqual(['INVALID_FILE', expect.stringMatching(message)]);
  });

  test('for one chunk of two without a description', async () => {
    const path = await duckDbFile('two.parquet', 'SELECT 1 AS a, 2 AS b');
    const bytes = readFileSync(path);
    bytes.write('26009c', bytes.lastIndexOf('26001c', undefined, 'hex'), 'hex');
    const edf = readParquet(write('two.parquet', bytes));
    expect(await valuesOf(edf.pipe(select('a')))).toEqual([1]);
    expect((await failureOf(edf)).message).toMatch(/"b".*damaged.*where its pages are/);
  });

  test('for an encrypted column', async () => {
    expect((await failureOf(readParquet(edited('26081c', '26086c')))).message).toMatch(
      /Encryption is not supported/,
    );
  });

  test('for a row group that states too few rows, but not for a wrong total', async () => {
    const short = readParquet(edited('160600', '160400'));
    for (const error of [await failureOf(short), await failureOf(short.pipe(count))])
      expect(error.message).toMatch(/more values than its 2 rows/);
    expect(await valuesOf(readParquet(edited('1606191c', '1600191c')))).toEqual([1, 2, 3]);
  });

  test.each([
    ['GZIP', gzipSync, /not valid gzip/],
    ['BROTLI', brotliCompressSync, /not valid Brotli/],
  ] as const)('for a page of %s that is too long', async (codec, compress, message) => {
    const { header, body } = dataPage(1, 'PLAIN', [...compress(new Uint8Array(99))]);
    const page = { header: { ...header, uncompressed_page_size: 4 }, body };
    const file = handmadeFile([x], 1, { path: ['x'], codec, pages: [page] });
    expect((await failureOf(readParquet(write('long.parquet', file)))).message).toMatch(message);
  });

  test('for levels of an unknown encoding', async () => {
    const leaf = { path: ['x'], pages: [dataPage(1, 'PLAIN', levels(1), int32s(1))] };
    const bytes = Buffer.from(handmadeFile([{ ...x, repetition_type: 'OPTIONAL' }], 1, leaf));
    bytes.write('157e', bytes.indexOf('15061506', 0, 'hex'), 'hex');
    expect((await failureOf(readParquet(write('levels.parquet', bytes)))).message).toMatch(
      /encoding that it uses for nulls/,
    );
  });
});

test('a run of two billion levels costs no more than its page holds', async () => {
  const endless = [...int32s(6), 0xfe, 0xff, 0xff, 0xff, 0x0f, 0];
  const file = handmadeFile([{ name: 'x', type: 'INT32', repetition_type: 'REPEATED' }], 2, {
    path: ['x'],
    pages: [dataPage(2, 'PLAIN', endless, levels(1, 1), int32s(1, 2))],
  });
  expect(await valuesOf(readParquet(write('endless.parquet', file)))).toEqual([[1], [2]]);
});

describe('what a file states is checked before memory is set aside for it', () => {
  const required: SchemaElement = { name: 'x', type: 'INT32', repetition_type: 'REQUIRED' };
  const refusalOf = async (file: Uint8Array): Promise<string> =>
    (await failureOf(readParquet(write('claims.parquet', file)), { partitionRows: 2 ** 31 }))
      .message;

  test.each([
    ['SNAPPY', [0x80, 0x80, 0x80, 0x80, 4, 0, 0]],
    ['LZ4', [0x10, 0]],
    ['LZ4_RAW', [0x10, 0]],
    ['ZSTD', [0x28, 0xb5, 0x2f, 0xfd, 0, 0, 9, 0, 0, 0]],
  ] as const)('a gigabyte in a few bytes of %s', async (codec, bytes) => {
    const { header, body } = dataPage(1, 'PLAIN', [...bytes]);
    const pages = [{ header: { ...header, uncompressed_page_size: 2 ** 30 }, body }];
    expect(await refusalOf(handmadeFile([required], 1, { path: ['x'], codec, pages }))).toMatch(
      /cannot hold/,
    );
  });

  test('an LZ4 block that ends early is not filled with zeros', async () => {
    const pages = [dataPage(1, 'PLAIN', [0x30, 1, 2, 3])];
    expect(
      await refusalOf(handmadeFile([required], 1, { path: ['x'], codec: 'LZ4_RAW', pages })),
    ).toMatch(/stated size/);
  });

  test.each<[Encoding, number, RegExp]>([
    ['RLE_DICTIONARY', 2 ** 28, /too few codes/],
    ['DELTA_BINARY_PACKED', 2 ** 28, /invalid deltas/],
    ['RLE_DICTIONARY', 2 ** 30, /more than 268435456 values/],
  ])('%s of %i values', async (encoding, count, message) => {
    const pages = [dictionaryPage(1, int32s(7)), dataPage(count, encoding, [1], runs(0))];
    const before = process.memoryUsage().arrayBuffers;
    expect(await refusalOf(handmadeFile([required], count, { path: ['x'], pages }))).toMatch(
      message,
    );
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 27);
  });

  test('more rows than values', async () => {
    const pages = [dataPage(1, 'PLAIN', int32s(1))];
    expect(await refusalOf(handmadeFile([required], 2 ** 30, { path: ['x'], pages }))).toMatch(
      /footer.*fewer values/,
    );
  });

  test('more nested values than an array can hold', async () => {
    const zeros = [...int32s(6), 0xfe, 0xff, 0xff, 0xff, 0x0f, 0];
    const leaf = { path: ['x'], pages: [dataPage(2 ** 27, 'PLAIN', zeros, zeros)] };
    expect(
      await refusalOf(handmadeFile([{ ...required, repetition_type: 'REPEATED' }], 1, leaf)),
    ).toMatch(/nested values/);
  });

  test.each([
    ['lists of 30 million lists', `19${'f98080a00e'.repeat(30)}`, /past its end/],
    ['an endless number', `16${'ff'.repeat(1e6)}`, /without an end/],
  ])('a footer with %s', async (_, hex, message) => {
    const footer = Buffer.from(hex, 'hex');
    const parts = [
      Buffer.from('PAR1'),
      footer,
      Buffer.from(int32s(footer.length)),
      Buffer.from('PAR1'),
    ];
    expect(await refusalOf(Buffer.concat(parts))).toMatch(message);
  });

  test('a schema of a thousand levels', async () => {
    const groups = new Array(1000).fill({
      name: 'g',
      num_children: 1,
      repetition_type: 'REQUIRED',
    });
    const leaf = {
      path: [...groups.map(() => 'g'), 'x'],
      pages: [dataPage(1, 'PLAIN', int32s(1))],
    };
    expect(await refusalOf(handmadeFile([...groups, required], 1, leaf))).toMatch(/100 deep/);
  });
});

describe('random damage gives a readable state or an error that names the file', () => {
  const survives = (path: string): Promise<void> =>
    expectToSurviveDamage(
      readFileSync(path),
      (bytes) => readParquet(write('hit.parquet', bytes)),
      100,
    );

  test.each([
    'uncompressed',
    'uncompressed, PARQUET_VERSION V2, DICTIONARY_SIZE_LIMIT 0',
    'snappy',
    'gzip',
    'brotli',
    'zstd',
    'lz4_raw',
  ])('%s', async (settings) => {
    const rows = `SELECT nullif(i, 3) AS n, 'v' || i % 4 AS s, (i * 0.5)::DECIMAL(30,1) AS d, i % 2 = 0 AS b,
      [{k: i % 3, v: ['x', NULL]}, NULL][1:i % 3] AS l, MAP {i: 'y'} AS m FROM range(20) t(i)`;
    await survives(await duckDbFile('target.parquet', rows, `COMPRESSION ${settings}`));
  });

  test('small pages of the second version, in the remaining encodings', async () => {
    const column = <Value>(at: (i: number) => Value): (Value | null)[] =>
      Array.from({ length: 20 }, (_, i) => (i % 7 === 6 ? null : at(i)));
    const texts = column((i) => `prefix ${i}`);
    const columnData = [
      { name: 'a', type: 'BOOLEAN', encoding: 'RLE', data: column((i) => i > 9) },
      { name: 'b', type: 'INT32', encoding: 'DELTA_BINARY_PACKED', data: column((i) => i * i) },
      { name: 'c', type: 'DOUBLE', encoding: 'BYTE_STREAM_SPLIT', data: column((i) => i / 7) },
      { name: 'd', type: 'STRING', encoding: 'DELTA_BYTE_ARRAY', data: texts },
      { name: 'e', type: 'STRING', encoding: 'DELTA_LENGTH_BYTE_ARRAY', data: texts },
    ] satisfies ColumnSource[];
    await survives(
      hyparquetFile('target.parquet', { columnData, codec: 'UNCOMPRESSED', pageSize: 100 }),
    );
  });
});
