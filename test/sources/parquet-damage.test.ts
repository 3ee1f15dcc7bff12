import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { aggregate, BallparkError, readParquet, rowCount, select } from 'ballpark';
import fc from 'fast-check';
import type { SchemaElement } from 'hyparquet-writer';
import {
  dataPage,
  dictionaryPage,
  handmadeFile,
  int32s,
  levels,
  runs,
  type Leaf,
} from './handmade.js';
import { failureOf, finalOf, sqlString, useSchedulers, useWorkspace, valuesOf } from './support.js';

const { duckDbFile, query, write } = await useWorkspace();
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

test('a run of two billion levels costs no more than its page holds', async () => {
  const endless = [...int32s(6), 0xfe, 0xff, 0xff, 0xff, 0x0f, 0];
  const file = handmadeFile([{ name: 'x', type: 'INT32', repetition_type: 'REPEATED' }], 2, {
    path: ['x'],
    pages: [dataPage(2, 'PLAIN', endless, levels(1, 1), int32s(1, 2))],
  });
  expect(await valuesOf(readParquet(write('endless.parquet', file)))).toEqual([[1], [2]]);
});

test.each([
  'COMPRESSION uncompressed',
  'COMPRESSION uncompressed, PARQUET_VERSION V2, DICTIONARY_SIZE_LIMIT 0',
  'COMPRESSION snappy',
  'COMPRESSION zstd',
  'COMPRESSION lz4_raw',
])('random damage gives a readable state or an error that names the file, %s', async (settings) => {
  const whole = readFileSync(
    await duckDbFile(
      'target.parquet',
      `SELECT nullif(i, 3) AS n, 'v' || i % 4 AS s, (i * 0.5)::DECIMAL(30,1) AS d, i % 2 = 0 AS b,
         [{k: i % 3, v: ['x', NULL]}, NULL][1:i % 3] AS l, MAP {i: 'y'} AS m FROM range(40) t(i)`,
      settings,
    ),
  );
  const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), {
    minLength: 1,
    maxLength: 3,
  });
  await fc.assert(
    fc.asyncProperty(fc.noBias(edits), fc.constantFrom(25, 40), async (bytes, partitionRows) => {
      const damaged = Uint8Array.from(whole);
      for (const [at, byte] of bytes) damaged[at] = byte;
      const outcome = await finalOf(readParquet(write('hit.parquet', damaged)), {
        partitionRows,
      }).catch((error: BallparkError) => error);
      if (outcome instanceof BallparkError) {
        expect(`${outcome.code} ${outcome.message}`).toMatch(
          /^(INVALID_FILE|UNSUPPORTED) .*hit\.parquet/,
        );
      } else expect(outcome.rows()).toHaveLength(outcome.numRows);
    }),
    { seed: 1, numRuns: 120 },
  );
});
