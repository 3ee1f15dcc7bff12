import { describe, expect, test } from '@jest/globals';
import * as arrow from 'apache-arrow';
import { aggregate, col, fromArrow, fromRows, readParquet, select, where } from 'ballpark';
import fc from 'fast-check';
import { DATES, field, int32, tableOf, TYPES } from './arrow-support.js';
import {
  failureOf,
  finalOf,
  rowsOf,
  statesOf,
  throughArrow,
  useSchedulers,
  useWorkspace,
  valuesOf,
} from './support.js';

const { duckDbFile } = await useWorkspace();
const [, [, pool]] = useSchedulers();

describe('fromArrow', () => {
  const cases = TYPES.map(([type, given, shown = given]) => ({
    name: `${type}`,
    type,
    given,
    shown,
  }));

  test.each(cases)('reads $name with nulls, chunked and sliced', async ({ type, given, shown }) => {
    const picks = fc.array(fc.nat(given.length), { minLength: 1, maxLength: 80, size: 'max' });
    const isDictionary = arrow.DataType.isDictionary(type);
    await fc.assert(
      fc.asyncProperty(picks, fc.nat(20), fc.nat(40), async (indexes, skipped, extraRows) => {
        const chunk = tableOf(
          type,
          indexes.map((i) => given[i] ?? null),
        );
        const start = Math.min(skipped, indexes.length - 1);
        const whole = isDictionary ? chunk : chunk.concat(chunk);
        const expected = (isDictionary ? indexes : [...indexes, ...indexes])
          .slice(start)
          .map((i) => shown[i] ?? null);
        const state = await finalOf(fromArrow(whole.slice(start)), {
          partitionRows: 3 + extraRows,
        });
        expect(state.rows().map(({ x }) => x)).toEqual(expected);
        expect(await valuesOf(throughArrow(state))).toEqual(expected);
      }),
      { seed: 1, numRuns: 5 },
    );
    const table = arrow.tableFromIPC(arrow.tableToIPC(tableOf(type, [null, ...given])));
    expect(await valuesOf(fromArrow(table), { scheduler: pool })).toEqual([null, ...shown]);
  });

  test('empty batches add nothing, and each batch may have its own dictionary', async () => {
    const type = new arrow.Dictionary(new arrow.Utf8(), int32);
    const [first, ...rest] = [[], ['a', 'b'], [], ['b', null, 'c']].map((v) => tableOf(type, v));
    expect(await valuesOf(fromArrow(first))).toEqual([]);
    expect(await valuesOf(fromArrow(first.concat(...rest)))).toEqual(['a', 'b', 'b', null, 'c']);
    expect(await rowsOf(fromArrow(new arrow.Table()))).toEqual([]);
  });

  test('columns that Arrow has padded to one length end in nulls', async () => {
    const short = { i: [1n], f: [0.5], s: ['a'], b: [true], l: [[1]] };
    const vectors = Object.entries({ n: [1, 2, 3], ...short }).map(([name, values]) => [
      name,
      arrow.vectorFromArray<arrow.DataType>(
        values as never,
        name === 's' ? new arrow.Utf8() : (undefined as never),
      ).data[0],
    ]);
    const table = new arrow.Table(new arrow.RecordBatch(Object.fromEntries(vectors)));
    const nulls = { i: null, f: null, s: null, b: null, l: null };
    const expected = [
      { n: 1, i: 1, f: 0.5, s: 'a', b: true, l: [1] },
      { n: 2, ...nulls },
      { n: 3, ...nulls },
    ];
    const state = await finalOf(fromArrow(table));
    expect(state.rows()).toEqual(expected);
    expect(await rowsOf(throughArrow(state))).toEqual(expected);
  });

  test('a state shares no memory with the table', async () => {
    const table = tableOf(new arrow.List(field('item', new arrow.Utf8())), [['a']]);
    const state = await finalOf(fromArrow(table));
    table.batches[0].data.children[0].children[0].values.fill(0);
    expect(state.rows()).toEqual([{ x: ['a'] }]);
  });

  test('what it cannot read is refused', async () => {
    expect((await failureOf(fromArrow([] as never))).code).toBe('INVALID_ARGUMENT');
    const error = await failureOf(fromArrow(tableOf(new arrow.DurationSecond(), [1n])));
    expect([error.code, error.message]).toEqual(['UNSUPPORTED', expect.stringContaining('"x"')]);
    const coded = tableOf(new arrow.Dictionary(new arrow.Utf8(), int32), ['a']);
    coded.batches[0].data.children[0].values[0] = 1;
    expect((await failureOf(fromArrow(coded))).code).toBe('INVALID_VALUE');
  });
});

describe('toArrow', () => {
  test("Arrow's own reader sees the types and the values", async () => {
    const row = {
      b: true,
      u: 255,
      i: 2n ** 60n,
      f: 0.5,
      s: 'é',
      day: DATES[0],
      at: DATES[1],
      l: ['a', null],
    };
    const state = await finalOf(fromRows([row, {}], { types: { u: 'uint8', day: 'date' } }));
    const table = arrow.tableFromIPC(arrow.tableToIPC(state.toArrow(), 'file'));
    expect(table.schema.fields.map(({ type }) => String(type))).toEqual([
      'Bool',
      'Uint8',
      'Int64',
      'Float64',
      'Utf8',
      'Date32<DAY>',
      'Timestamp<MILLISECOND>',
      'List<Utf8>',
    ]);
    const [first, second] = table.toArray().map((each) => each.toJSON());
    expect({ ...first, l: [...first.l] }).toEqual({ ...row, day: +row.day, at: +row.at });
    expect(new Set(Object.values(second))).toEqual(new Set([null]));
  });

  test('decimals and wide sums keep every digit', async () => {
    const digitsIn = (table: arrow.Table): string => String(table.getChildAt(0)?.get(0));
    const price = '-123456789012345678901234567890.12';
    const prices = await finalOf(fromRows([{ price }], { types: { price: 'decimal(38,2)' } }));
    expect(digitsIn(prices.toArrow())).toBe(price.replace('.', ''));
    const halves = fromRows([{ x: 2n ** 62n }, { x: 2n ** 62n }, { x: 1 }]);
    const sum = await finalOf(halves.pipe(aggregate({ sum: col('x').sum() })));
    expect(digitsIn(sum.toArrow())).toBe(String(2n ** 63n + 1n));
  });

  test('an estimate is rounded as in rows()', async () => {
    const edf = fromRows([1, 2, 4].map((x) => ({ x }))).pipe(aggregate({ sum: col('x').sum() }));
    const [early] = await statesOf(edf, { partitionRows: 2 });
    expect(early.isFinal).toBe(false);
    expect(await rowsOf(throughArrow(early))).toEqual(early.rows());
  });

  test('a state without rows keeps its schema', async () => {
    const rows = [{ n: 1, s: 'a', l: [{ b: true }] }];
    const state = await finalOf(fromRows(rows).pipe(where(col('n').gt(1))));
    const again = await finalOf(throughArrow(state));
    expect([again.numRows, again.schema]).toEqual([0, state.schema]);
  });

  test('a value that its Arrow type cannot hold is an error, not another value', async () => {
    const files = [
      await duckDbFile('us.parquet', "SELECT TIMESTAMP '9999-12-31' AS t"),
      await duckDbFile('ns.parquet', "SELECT TIMESTAMP_NS '2000-01-01' AS t"),
    ];
    const state = await finalOf(readParquet(files).pipe(select('t')));
    expect(state.rows()[0]).toEqual({ t: new Date('9999-12-31') });
    expect(() => state.toArrow()).toThrow(/"t".*9999-12-31/);
  });
});
