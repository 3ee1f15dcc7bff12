import { mkdirSync, readFileSync } from 'node:fs';
import { describe, expect, jest, test } from '@jest/globals';
import * as arrow from 'apache-arrow';
import { aggregate, col, explain, readArrow, rowCount, select } from 'ballpark';
import fc from 'fast-check';
import { field, fixture, int32, MIXED, MIXED_FILES, tableOf, TYPES } from './arrow-support.js';
import {
  expectRows,
  failureOf,
  finalOf,
  rowsOf,
  statesOf,
  useSchedulers,
  useWorkspace,
  valuesOf,
} from './support.js';

const { path, query, write } = await useWorkspace();
const [, [, pool]] = useSchedulers();

type Form = 'file' | 'stream';
const FORMS: Form[] = ['file', 'stream'];
const save = (table: arrow.Table, form: Form = 'file', name = 'table.arrow'): string =>
  write(name, arrow.tableToIPC(table, form));
const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);
const counting = (length: number): arrow.Table =>
  arrow.tableFromArrays({ x: Int32Array.from(upTo(length)) });

describe('types', () => {
  const cases = TYPES.map(([type, given, shown = given]) => ({
    name: `${type}`,
    type,
    given,
    shown,
  }));

  test.each(cases)(
    '$name with nulls, in split and grouped batches',
    async ({ type, given, shown }) => {
      const batches = fc.array(
        fc.array(fc.nat(given.length), { minLength: 1, maxLength: 30, size: 'max' }),
        { minLength: 1, maxLength: 3 },
      );
      await fc.assert(
        fc.asyncProperty(
          batches,
          fc.constantFrom(...FORMS),
          fc.nat(40),
          async (picks, form, extra) => {
            // Only a stream can replace a dictionary.
            const kept =
              form === 'file' && arrow.DataType.isDictionary(type) ? [picks.flat()] : picks;
            const [first, ...rest] = kept.map((some) =>
              tableOf(
                type,
                some.map((i) => given[i] ?? null),
              ),
            );
            const edf = readArrow(save(first.concat(...rest), form));
            expect(await valuesOf(edf, { partitionRows: 3 + extra })).toEqual(
              picks.flat().map((i) => shown[i] ?? null),
            );
          },
        ),
        { seed: 1, numRuns: 6 },
      );
    },
  );

  test('a column of a type that cannot be read fails only the queries that need it', async () => {
    const edf = readArrow(fixture('odd-types.arrows'));
    expect(await valuesOf(edf.pipe(select('last')))).toEqual(['also more than twelve', 'b']);
    expect(await valuesOf(edf.pipe(aggregate({ n: rowCount() })))).toEqual([2]);
    for (const name of ['Duration', 'Interval', 'ListView', 'RunEndEncoded', 'Union']) {
      const { code, message } = await failureOf(edf.pipe(select(name)));
      expect(`${code} ${message}`).toMatch(
        RegExp(`^UNSUPPORTED .*"${name}".*odd-types.*type ${name}`),
      );
    }
  });
});

describe('other writers', () => {
  test.each(MIXED_FILES)('%s', async (name) => {
    const expected = await query(MIXED);
    expectRows(await rowsOf(readArrow(fixture(name)), { scheduler: pool }), expected);
    expectRows(await rowsOf(readArrow(fixture(name)), { partitionRows: 5 }), expected);
    const blob = new Blob([readFileSync(fixture(name))]);
    expectRows(await rowsOf(readArrow(blob), { scheduler: pool, partitionRows: 5 }), expected);
  });

  test.each(['long-lz4.feather', 'long-zstd.feather'])(
    '%s is split, though compressed',
    async (name) => {
      const edf = readArrow(fixture(name)).pipe(aggregate({ rows: rowCount() }, { by: ['n'] }));
      const states = await statesOf(edf, { scheduler: pool, order: 'random' });
      expect(states.length).toBeGreaterThan(4);
      expectRows(
        states[states.length - 1].rows(),
        upTo(100).map((n) => ({ n, rows: 3000 })),
        false,
      );
    },
  );

  test.each([1, 100])(
    'dictionaries grow and are replaced, %i rows at a time',
    async (partitionRows) => {
      const read = (name: string): Promise<unknown[]> =>
        valuesOf(readArrow(fixture(name)), { partitionRows });
      expect(await read('deltas.arrow')).toEqual(['a', 'b', 'c', null]);
      expect(await read('deltas.arrows')).toEqual(['a', 'b', 'c', null, 'z', 'y', 'w']);
    },
  );

  test('the flights agree with their JSON', async () => {
    const flights = 'node_modules/vega-datasets/data/flights-200k';
    const edf = readArrow(`${flights}.arrow`).pipe(
      aggregate(
        { n: rowCount(), distance: col('distance').sum(), time: col('time').max() },
        { by: ['delay'] },
      ),
    );
    const expected = await query(
      `SELECT delay, count(*) AS n, sum(distance) AS distance, max(time::FLOAT) AS time FROM '${flights}.json' GROUP BY ALL`,
    );
    expectRows(await rowsOf(edf, { scheduler: pool, order: 'random' }), expected, false);
  });

  test('Feather 1 and big-endian files are told apart from damage', async () => {
    // A message with one schema, which states its byte order and nothing else.
    const words = [-1, 48, 16, 0xc000a, 0x60004, 8, 12, 0x10004, 12, 0x80006, 4, 8, 1, 0];
    for (const [contents, message] of [
      ['FEA1\0\0\0\0\0\0\0\0FEA1', /Version 1 of Feather/],
      [new Uint8Array(Int32Array.from(words).buffer), /Big-endian/],
    ] as const) {
      const error = await failureOf(readArrow(write('old.feather', contents)));
      expect([error.code, error.message]).toEqual(['UNSUPPORTED', expect.stringMatching(message)]);
    }
  });
});

describe.each(FORMS)('the partitions of a %s', (form) => {
  const sumStates = async (table: arrow.Table, partitionRows?: number): Promise<number> => {
    const edf = readArrow(save(table, form)).pipe(aggregate({ sum: col('x').sum() }));
    const states = await statesOf(edf, { order: 'random', partitionRows });
    expect(states.at(-1)?.rows()).toEqual([{ sum: (table.numRows * (table.numRows - 1)) / 2 }]);
    return states.length;
  };
  const inBatches = (count: number, rows: number): arrow.Table => {
    const [batch] = counting(count * rows).batches;
    return new arrow.Table(upTo(count).map((i) => batch.slice(i * rows, (i + 1) * rows)));
  };

  test('are its batches, or at most partitionRows', async () => {
    expect(await sumStates(inBatches(10, 100))).toBe(10);
    expect(await sumStates(inBatches(10, 100), 25)).toBe(40);
    expect(await sumStates(inBatches(10, 100), 250)).toBe(5);
  });

  test('split one large batch, and group thousands of tiny ones', async () => {
    expect(await sumStates(counting(1 << 20))).toBe(16);
    expect(await sumStates(inBatches(2048, 2))).toBe(64);
  });

  test('may be none', async () => {
    const empty = new arrow.Table(new arrow.Schema([field('x', int32)]));
    const state = await finalOf(readArrow(save(empty, form)));
    expect([state.numRows, state.schema.map(({ name }) => name)]).toEqual([0, ['x']]);
  });
});

test('a remote file of many batches is opened without all of their headers', async () => {
  const type = new arrow.Dictionary(new arrow.Utf8(), int32);
  const all = upTo(1000 * 1000);
  const [whole] = new arrow.Table({
    x: arrow.makeVector(Float64Array.from(all)),
    c: arrow.makeVector({
      type,
      data: Int32Array.from(all, (i) => i % 2),
      dictionary: arrow.vectorFromArray(['even', 'odd'], new arrow.Utf8()),
    }),
  }).batches;
  // Batches of very different sizes, and an empty one.
  const edges = [0, ...upTo(101).map((i) => 100 * i * i)];
  const table = new arrow.Table(edges.slice(1).map((end, i) => whole.slice(edges[i], end)));
  const blob = new Blob([Buffer.from(arrow.tableToIPC(table, 'file'))]);
  const slice = jest.spyOn(blob, 'slice');
  const edf = readArrow(blob).pipe(
    aggregate({ n: rowCount(), top: col('x').max() }, { by: ['c'] }),
  );
  await explain(edf);
  expect(slice.mock.calls.length).toBeGreaterThan(0);
  expect(slice.mock.calls.length).toBeLessThan(10);
  const states = await statesOf(edf, { scheduler: pool, order: 'random' });
  expect(states.length).toBeGreaterThan(50);
  expectRows(
    states[states.length - 1].rows(),
    [
      { c: 'even', n: 500_000, top: 999_998 },
      { c: 'odd', n: 500_000, top: 999_999 },
    ],
    false,
  );
  expect(await valuesOf(readArrow(blob).pipe(aggregate({ n: rowCount() })))).toEqual([1e6]);
});

test('a stream may end without its marker', async () => {
  const bytes = arrow.tableToIPC(counting(3), 'stream').subarray(0, -8);
  expect(await valuesOf(readArrow(write('open.arrows', bytes)))).toEqual([0, 1, 2]);
});

test('the files of a folder are matched by name, whatever their form', async () => {
  mkdirSync(path('all'));
  save(arrow.tableFromArrays({ a: Int8Array.of(1) }), 'stream', 'all/1.feather');
  save(arrow.tableFromArrays({ b: ['x'], a: Float64Array.of(2.5) }), 'file', 'all/2.ipc');
  const state = await finalOf(readArrow(path('all')));
  expect(state.rows()).toEqual([
    { a: 1, b: null },
    { a: 2.5, b: 'x' },
  ]);
  expect(state.warnings).toEqual([expect.stringMatching(/"a".*read as float64/)]);
});

test('a repeated name gets a suffix, and __proto__ is an ordinary name', async () => {
  const names = ['one_name', 'two_name', 'one_name_1', '__xxxxx__'];
  const table = arrow.tableFromArrays(
    Object.fromEntries(names.map((name, i) => [name, Int32Array.of(i)])),
  );
  const text = Buffer.from(arrow.tableToIPC(table)).toString('latin1');
  const renamed = text.replace('two_name', 'one_name').replace('xxxxx', 'proto');
  const state = await finalOf(readArrow(write('names.arrows', Buffer.from(renamed, 'latin1'))));
  expect(Object.entries(state.rows()[0])).toEqual([
    ['one_name', 0],
    ['one_name_2', 1],
    ['one_name_1', 2],
    ['__proto__', 3],
  ]);
  expect(state.warnings).toEqual([expect.stringContaining('"one_name_2"')]);
});
