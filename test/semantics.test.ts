import { afterAll, describe, expect, test } from '@jest/globals';
import { lastValueFrom, toArray } from 'rxjs';
import {
  aggregate,
  col,
  derive,
  finalState,
  fromRows,
  inlineScheduler,
  lit,
  orderBy,
  rowCount,
  select,
  where,
  withOptions,
  workerPool,
  type AnyRow,
  type Edf,
  type State,
  type TypeName,
} from 'ballpark';

const pool = workerPool({ size: 1 });
afterAll(() => pool.close());

const x = col('x');
const counted = aggregate({ n: rowCount() }, { by: ['x'] });

function column(values: readonly unknown[], type?: TypeName): Edf {
  return fromRows(
    values.map((value) => ({ x: value })),
    type && { types: { x: type } },
  );
}

describe.each([
  ['in one partition', { scheduler: inlineScheduler }],
  ['a row at a time on a worker', { scheduler: pool, partitionRows: 1, order: 'file' as const }],
])('values, %s', (_, options) => {
  const final = (edf: Edf): Promise<State> => finalState(edf.pipe(withOptions(options)));
  const rowsOf = async (edf: Edf): Promise<readonly AnyRow[]> => (await final(edf)).rows();
  const valuesOf = async (edf: Edf): Promise<unknown[]> => (await rowsOf(edf)).map((row) => row.x);
  const statesOf = (edf: Edf): Promise<State[]> =>
    lastValueFrom(edf.pipe(withOptions({ ...options, pace: 0 }), toArray()));

  test('an integer is a bigint only beyond 2^53, and never rounded as a key', async () => {
    expect(await rowsOf(column([2n ** 53n, 2n ** 53n + 1n]).pipe(counted, orderBy('x')))).toEqual([
      { x: 9007199254740992, n: 1 },
      { x: 9007199254740993n, n: 1 },
    ]);
  });

  test.each([
    [[Number.MAX_SAFE_INTEGER, 1, 1], 2n ** 53n + 1n],
    [[Number.MAX_SAFE_INTEGER, 2, -Number.MAX_SAFE_INTEGER], 2],
    [[2n ** 63n - 1n, 2n ** 63n - 1n, 1], 2n ** 64n - 1n],
  ])('a final sum of integers is exact (%#)', async (values, sum) => {
    expect(await valuesOf(column(values).pipe(aggregate({ x: x.sum() })))).toEqual([sum]);
  });

  test('decimals are compared, added and multiplied exactly', async () => {
    const prices = column(['0.07', '0.10', '0.20'], 'decimal(9,2)');
    expect(await valuesOf(prices.pipe(where(x.eq(lit(0.06).add(0.01)))))).toEqual([0.07]);
    expect(await valuesOf(prices.pipe(select({ x: x.mul(x) })))).toEqual([0.0049, 0.01, 0.04]);
    expect(await valuesOf(prices.pipe(aggregate({ x: x.sum() })))).toEqual([0.37]);
  });

  test('a negative 128-bit decimal is the nearest number, and unchanged in Arrow', async () => {
    const text = '-1234567890123456789012345678.0123456789';
    const state = await final(column([text], 'decimal(38,10)').pipe(aggregate({ x: x.sum() })));
    expect(state.rows()).toEqual([{ x: Number(text) }]);
    expect(String(state.toArrow().getChild('x')?.get(0))).toBe(text.replace('.', ''));
  });

  test('NaN equals itself and sorts above every number, and -0 groups with 0', async () => {
    const floats = column([NaN, -0, Infinity, null, 0, NaN, -Infinity]);
    expect(await valuesOf(floats.pipe(where(x.eq(NaN))))).toEqual([NaN, NaN]);
    expect(await valuesOf(floats.pipe(counted, orderBy('x')))).toEqual([
      -Infinity,
      0,
      Infinity,
      NaN,
      null,
    ]);
    expect(await valuesOf(floats.pipe(aggregate({ x: x.max() })))).toEqual([NaN]);
  });

  test('division is float division', async () => {
    expect(await valuesOf(column([2, 0]).pipe(select({ x: lit(7).div(x) })))).toEqual([
      3.5,
      Infinity,
    ]);
  });

  test.each<[TypeName, string]>([
    ['date', '1931-05-31'],
    ['timestamp(us)', '9999-12-31T23:59:59.999Z'],
  ])('a distant %s is unchanged', async (type, text) => {
    expect(await valuesOf(column([text], type).pipe(counted))).toEqual([new Date(text)]);
  });

  test('a timestamp keeps its unit in comparisons and keys', async () => {
    const [early, late] = ['2024-01-01 00:00:00.000000001', '2024-01-01 00:00:00.000000002'];
    const instants = column([early, late], 'timestamp(ns)');
    expect(await rowsOf(instants.pipe(counted))).toHaveLength(2);
    expect(await rowsOf(instants.pipe(where(x.gt(early))))).toHaveLength(1);
  });

  test('text and binary values are ordered by their bytes', async () => {
    // In UTF-16 the last two would change places.
    const texts = ['', 'Z', 'a', 'é', '\uffff', '😀'];
    expect(await valuesOf(column([...texts].reverse()).pipe(orderBy('x')))).toEqual(texts);
    const bytes = [[], [0], [0, 0], [127], [128]].map((items) => new Uint8Array(items));
    expect(await valuesOf(column([...bytes].reverse()).pipe(orderBy('x')))).toEqual(bytes);
  });

  test("lists and structs are carried through, and a struct's fields can be selected", async () => {
    const rows = [
      { x: { n: 2 }, list: [1, null] },
      { x: { n: 1 }, list: [] },
    ];
    const source: Edf = fromRows(rows);
    expect(await rowsOf(source.pipe(orderBy(x.field('n'))))).toEqual([rows[1], rows[0]]);
    expect(await valuesOf(source.pipe(select({ x: x.field('n') })))).toEqual([2, 1]);
  });

  test('null follows SQL, and sorts last in both directions', async () => {
    const values = column([null, 1, 2]);
    expect(await valuesOf(values.pipe(where(x.ne(1))))).toEqual([2]);
    expect(await valuesOf(values.pipe(where(x.isIn([1, null]).not())))).toEqual([]);
    expect(await valuesOf(values.pipe(orderBy('x')))).toEqual([1, 2, null]);
    expect(await valuesOf(values.pipe(orderBy(x.desc())))).toEqual([2, 1, null]);
  });

  test('the schema is the same in every state, and estimates are rounded to it', async () => {
    const states = await statesOf(column([1, 2, 2]).pipe(aggregate({ x: x.sum() })));
    for (const state of states) {
      expect(state.schema).toEqual(states[0].schema);
      expect(Number.isInteger(state.rows()[0].x)).toBe(true);
    }
    expect(states.at(-1)?.rows()).toEqual([{ x: 5 }]);
  });

  test('the sum of a group of nulls is null, and its count 0', async () => {
    const source: Edf = fromRows([
      { key: 'a', x: null },
      { key: 'b', x: 0 },
    ]);
    const totals = aggregate({ sum: x.sum(), n: x.count() }, { by: ['key'] });
    expect(await rowsOf(source.pipe(totals, orderBy('key')))).toEqual([
      { key: 'a', sum: null, n: 0 },
      { key: 'b', sum: 0, n: 1 },
    ]);
  });

  test('null is a group apart from 0', async () => {
    expect(await rowsOf(column([7, 0, null, 7]).pipe(counted, orderBy('x')))).toEqual([
      { x: 0, n: 1 },
      { x: 7, n: 2 },
      { x: null, n: 1 },
    ]);
  });

  test.each([
    [4, 0],
    ['a', ''],
  ])('the least of %p and %p is the second', async (other, least) => {
    expect(await valuesOf(column([other, least]).pipe(aggregate({ x: x.min() })))).toEqual([least]);
  });

  test('a filter that nothing passes leaves no group or one row, and reports progress', async () => {
    const nothing = column([1, 2]).pipe(where(x.mod(2).gt(5)));
    const grouped = await statesOf(nothing.pipe(counted));
    expect(grouped.map((state) => state.progress)).toEqual(
      'partitionRows' in options ? [0.5, 1] : [1],
    );
    expect(grouped.flatMap((state) => state.rows())).toEqual([]);
    expect(await rowsOf(nothing.pipe(aggregate({ n: rowCount(), x: x.sum() })))).toEqual([
      { n: 0, x: null },
    ]);
  });

  test.each(['__proto__', 'constructor', 'a"b', 'x); throw 1; (', '', 'key 0'])(
    'a column called %p is an ordinary one',
    async (name) => {
      const source: Edf = fromRows([1, 2, 2].map((value) => ({ [name]: value })));
      const query = source.pipe(
        where(col(name).gt(1)),
        derive({ [name]: col(name).add(1) }),
        aggregate({ sum: col(name).sum() }, { by: [name] }),
        orderBy(name),
      );
      expect((await rowsOf(query)).map(Object.entries)).toEqual([
        [
          [name, 3],
          ['sum', 6],
        ],
      ]);
    },
  );
});
