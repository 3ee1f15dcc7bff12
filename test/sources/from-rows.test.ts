import { describe, expect, test } from '@jest/globals';
import { aggregate, col, fromRows, rowCount, select, type TypeName } from 'ballpark';
import fc from 'fast-check';
import { failureOf, finalOf, rowsOf, throughArrow, useSchedulers, valuesOf } from './support.js';

const schedulers = useSchedulers();
const rowsWith = (values: unknown[]): { x: unknown }[] => values.map((x) => ({ x }));

describe('inference', () => {
  test.each<[string, unknown[], object]>([
    ['integers', [1, null, -(2 ** 31), 2 ** 40], { kind: 'integer', bits: 64 }],
    ['ids around 2^53', [2 ** 53, 2n ** 53n + 1n, -(2 ** 53)], { kind: 'integer', bits: 64 }],
    ['a late fraction', [1, 2, 2.5, NaN, -Infinity, -0], { kind: 'float', bits: 64 }],
    ['booleans', [true, null, false], { kind: 'boolean' }],
    ['strings', ['', '\ufeffé😀', null, '00731'], { kind: 'string' }],
    ['dates', [new Date('1931-01-01'), new Date(8.64e15)], { kind: 'timestamp', unit: 'ms' }],
    ['bytes', [Uint8Array.of(0, 255), new Uint8Array(0), null], { kind: 'binary' }],
    ['nulls', [null, null], { kind: 'null' }],
    ['lists', [[], [null], [1, 2.5], null], { kind: 'list', item: { kind: 'float' } }],
    ['structs', [{ a: [{ b: 'x' }] }, { a: null }, null], { kind: 'struct' }],
    ['empty structs', [{}, null], { kind: 'struct', fields: [] }],
  ])('%s come back unchanged', async (_, values, type) => {
    const edf = fromRows(rowsWith(values));
    const state = await finalOf(edf);
    expect(state.schema[0].type).toMatchObject(type);
    expect(await valuesOf(throughArrow(state))).toEqual(values);
    for (const [, scheduler] of schedulers) {
      expect(await valuesOf(edf, { scheduler, partitionRows: 1 })).toEqual(values);
    }
  });

  test('a bigint beyond 64 bits makes a column of 128', async () => {
    const state = await finalOf(fromRows(rowsWith([1, -(2n ** 100n)])));
    expect(state.schema[0].type).toMatchObject({ kind: 'integer', bits: 128 });
    expect(state.rows()).toEqual(rowsWith([1, -(2n ** 100n)]));
  });

  test('what is missing, undefined or inherited is null', async () => {
    const rows: object[] = [
      { a: undefined, s: { p: 1 } },
      { constructor: 2, s: { q: 2 } },
    ];
    expect(await rowsOf(fromRows(rows))).toEqual([
      { a: null, s: { p: 1, q: null }, constructor: null },
      { a: null, s: { p: null, q: 2 }, constructor: 2 },
    ]);
  });

  test('__proto__ is an ordinary name', async () => {
    const text = '[{"__proto__":{"__proto__":1}}]';
    expect(JSON.stringify(await rowsOf(fromRows(JSON.parse(text))))).toBe(text);
  });

  test('an empty array has no rows, and the columns that are declared', async () => {
    expect((await finalOf(fromRows([]))).toArrow().numRows).toBe(0);
    const totals = fromRows([], { types: { x: 'int32' } }).pipe(
      aggregate({ n: rowCount(), sum: col('x').sum() }),
    );
    expect(await rowsOf(totals)).toEqual([{ n: 0, sum: null }]);
  });
});

test.each<[TypeName, unknown, string]>([
  ['decimal(9,2)', 0.1 + 0.2, '0.30'],
  ['decimal(38,2)', '-123456789012345678901234567890.12', '-123456789012345678901234567890.12'],
  ['int8', -128, '-128'],
  ['int64', 2 ** 60, '1152921504606846976'],
  ['uint64', 2n ** 64n - 1n, '18446744073709551615'],
  ['float32', 0.1, '0.1'],
  ['date', '1931-02-03', '1931-02-03'],
  ['date', new Date('1969-12-31T23:00Z'), '1969-12-31'],
  ['date', new Date('+012000-01-01T00:00Z'), '12000-01-01'],
  ['timestamp(s)', new Date(-1), '1969-12-31 23:59:59'],
  ['timestamp(ns)', '2024-01-01 00:00:00.123456789', '2024-01-01 00:00:00.123456789'],
  ['time', '12:30', '12:30:00'],
  ['string', 731, '731'],
])('a column declared %s takes %p', async (type, value, text) => {
  const edf = fromRows(rowsWith([value, null]), { types: { x: type } });
  expect(await valuesOf(edf.pipe(select({ x: col('x').cast('string') })))).toEqual([text, null]);
});

describe('errors', () => {
  const cycle: Record<string, unknown> = {};
  cycle.self = cycle;

  test.each<[string, unknown[], TypeName?]>([
    ['mixed types', [1, 'one']],
    ['mixed items', [[1], ['one']]],
    ['a function', [null, () => 1]],
    ['a function declared as text', [null, () => 1], 'string'],
    ['a Map', [null, new Map()]],
    ['a cycle', [null, cycle]],
    ['an invalid Date', [null, new Date(NaN)]],
    ['half a character', ['', '\ud83d']],
    ['an integer of 129 bits', [1, 2n ** 128n]],
    ['an integer that a float would round', [0.5, 2n ** 53n + 1n]],
    ['a value out of range', [1, 128], 'int8'],
    ['a day that does not exist', [null, '2023-02-29'], 'date'],
  ])('%s: the row and the column are named', async (...[, values, type]) => {
    const error = await failureOf(fromRows(rowsWith(values), type && { types: { x: type } }));
    expect(error.code).toBe('INVALID_VALUE');
    expect(error.message).toMatch(/^At index 1, the column "x"/);
  });

  test.each<[unknown, object]>([
    ['text', {}],
    [[1], {}],
    [[null], {}],
    [[{}], {}],
    [[], { typs: {} }],
    [[], { types: { x: 'integer' } }],
    [[], { types: ['int32'] }],
  ])('fromRows(%j, %j) is refused', async (rows, options) => {
    expect((await failureOf(fromRows(rows as object[], options))).code).toBe('INVALID_ARGUMENT');
  });
});

test('a state shares no memory with the rows', async () => {
  const bytes = Buffer.from([1]);
  const state = await finalOf(fromRows([{ flat: bytes, nested: [bytes] }]));
  bytes[0] = 2;
  expect(state.rows()).toEqual([{ flat: Uint8Array.of(1), nested: [Uint8Array.of(1)] }]);
});

test('strings of any characters come back as they were', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.option(fc.string({ unit: 'binary', maxLength: 4 }))),
      async (texts) => {
        const rows = ['a😀é€', ...texts].map((text) => ({ text }));
        expect(await rowsOf(fromRows(rows))).toEqual(rows);
      },
    ),
    { seed: 1, numRuns: 30 },
  ));
