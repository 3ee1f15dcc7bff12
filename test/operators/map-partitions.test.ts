import { describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  explain,
  fromRows,
  mapPartitions,
  readParquet,
  rowCount,
  select,
  where,
  type Edf,
  type PartitionView,
} from 'ballpark';
import {
  expectRows,
  failureOf,
  finalOf,
  rowsOf,
  sqlString,
  statesOf,
  useSchedulers,
  useWorkspace,
  valuesOf,
} from '../sources/support.js';
import { turns } from '../support/states.js';

const workspace = await useWorkspace();
const module = new URL('./partition-functions.mjs', import.meta.url);
const { default: twoLargest } = await import(module.href);
const ROWS = [1, 1, 2, 2, 2, 3].map((k, v) => ({ k, v }));
const small = fromRows(ROWS);
const IN_PAIRS = { partitionRows: 2 };

const ITEMS =
  'SELECT (i // 7)::INT AS id, i::INT AS item, (hash(i) % 50)::INT AS qty FROM range(7000) t(i)';
const sorted = await workspace.duckDbFile('sorted.parquet', ITEMS, 'ROW_GROUP_SIZE 2048');
const mixed = await workspace.duckDbFile(
  'mixed.parquet',
  `${ITEMS} ORDER BY qty`,
  'ROW_GROUP_SIZE 2048',
);
const topItems = await workspace.query(
  `FROM ${sqlString(sorted)} QUALIFY row_number() OVER (PARTITION BY id ORDER BY qty DESC, item) <= 2`,
);

describe.each(useSchedulers())('%s', (name, scheduler) => {
  describe.each([
    ['a closure', twoLargest],
    ['a module', { module }],
  ])('the two most ordered items of each order, by %s', (_, mapper) => {
    test.each([
      ['orders that straddle row groups', sorted, { by: 'id' }, 1],
      ['the key that the statistics show', sorted, {}, 1],
      ['scattered orders', mixed, { by: 'id' }, 4],
    ])('with %s', async (_, file, options, versions) => {
      const states = await statesOf(readParquet(file).pipe(mapPartitions(mapper, options)), {
        scheduler,
        order: 'random',
      });
      expectRows(states[3].rows(), topItems, false);
      expect(states[3].version).toBe(versions);
    });
  });

  test('a module runs where the scheduler does', async () => {
    const query = small.pipe(
      mapPartitions({ module, export: 'thread' }, { types: { thread: 'int32' } }),
    );
    const threads = await valuesOf(query, { scheduler, ...IN_PAIRS });
    expect(threads.map((id) => id !== 0)).toEqual(Array(3).fill(name === 'on workers'));
  });

  test.each([
    [{ module, export: 'fails' }, /out of stock/],
    [{ module, export: 'thraed' }, /no function "thraed".*"thread"/],
    [{ module: new URL('./absent.mjs', import.meta.url) }, /Cannot load .*absent/],
  ])('a faulty module fails the query: %j', async (mapper, message) => {
    expect(await failureOf(small.pipe(mapPartitions(mapper)), { scheduler })).toMatchObject({
      code: 'FUNCTION_FAILED',
      message: expect.stringMatching(message),
    });
  });
});

test.each<[string, (part: PartitionView<(typeof ROWS)[0]>) => never]>([
  ['rows', (part) => part.rows() as never],
  ['columns', (part) => part.columns as never],
  [
    'typed arrays',
    ({ columns: { k, v } }) =>
      ({ v: Int32Array.from(v), k: BigInt64Array.from(k, BigInt) }) as never,
  ],
  ['a take()', (part) => part.take(Uint8Array.of(0, 1)) as never],
])('the function may return %s', async (_, mapper) => {
  expect(await rowsOf(small.pipe(mapPartitions(mapper)), IN_PAIRS)).toEqual(ROWS);
});

test('types give the result other columns, and the row type follows the function', async () => {
  const labelled: Edf<{ label: string }> = small.pipe(
    mapPartitions((part) => part.rows().map(({ k, v }) => ({ label: `${k.toFixed()}:${v}` })), {
      types: { label: 'string' },
    }),
  );
  expect(await valuesOf(labelled)).toEqual(ROWS.map(({ k, v }) => `${k}:${v}`));
});

test('a take() keeps every digit, also when types narrow the columns', async () => {
  const price = '12345678901234567890.12';
  const query = fromRows([{ price, k: 1, rest: 2 }], { types: { price: 'decimal(30, 2)' } }).pipe(
    mapPartitions((part) => part.take([0]), { types: { price: 'decimal(30, 2)', k: 'string' } }),
    select({ price: col('price').cast('string') }, 'k'),
  );
  expect(await rowsOf(query)).toEqual([{ price, k: '1' }]);
});

test('each group of a declared key, null too, meets the function once', async () => {
  const rows = [1, null, 1, 1, 1, 2, null, 3].map((k) => ({ k }));
  const sizes = fromRows(rows, { clusteredBy: 'k' }).pipe(
    mapPartitions(
      ({ columns: { k } }) =>
        [...new Set(k)].map((key) => ({ k: key, n: k.filter((each) => each === key).length })),
      {
        types: { k: 'int32', n: 'int32' },
      },
    ),
  );
  for (const seed of [1, 2, 3, 4])
    expectRows(
      await rowsOf(sizes, { ...IN_PAIRS, seed, order: 'random' }),
      [
        { k: 1, n: 4 },
        { k: 2, n: 1 },
        { k: 3, n: 1 },
        { k: null, n: 2 },
      ],
      false,
    );
});

test('explain says why groups that are scattered are revised', async () => {
  expect(await explain(small.pipe(mapPartitions((part) => part.rows(), { by: 'k' })))).toMatch(
    /gather \(revises: any partition may add to any group/,
  );
});

test('it is not called for a partition with no rows left', async () => {
  const sizes: number[] = [];
  const query = small.pipe(
    where(col('k').eq(2)),
    mapPartitions((part) => (sizes.push(part.numRows), [])),
  );
  expect((await finalOf(query, IN_PAIRS)).numRows).toBe(0);
  expect(sizes).toEqual([2, 1]);
});

test('it maps each version of estimates anew', async () => {
  const counts = small.pipe(aggregate({ n: rowCount() }, { by: ['k'] }));
  const negated = counts.pipe(
    mapPartitions((part) => part.rows().map(({ k, n }) => ({ k, n: -n }))),
  );
  const [plain, mapped] = [await statesOf(counts, IN_PAIRS), await statesOf(negated, IN_PAIRS)];
  expect(mapped.map((state) => state.rows())).toEqual(
    plain.map((state) => state.rows().map(({ k, n }) => ({ k, n: -n }))),
  );
  expect(mapped[0].schema.map(({ role }) => role)).toEqual(['constant', 'estimate']);
});

test.each<[string, (part: PartitionView) => unknown, RegExp]>([
  ['nothing', () => undefined, /must return rows, columns or a take/],
  ['a promise that rejects', () => Promise.reject(new Error('late')), /at once/],
  ['a number as a row', () => [1], /1 as a row/],
  ['a stray column', () => [{ k: 1, w: 1 }], /"w".*types/],
  ['too few columns', () => ({ k: [1] }), /no array for "v"/],
  ['ragged columns', () => ({ k: [1], v: [] }), /different lengths/],
  ['a value of another type', () => [{ k: 'one' }], /"k".*"one"/],
  ['a row that is not there', (part) => part.take([6]), /no row 6 among 6/],
  ['a take() of a number', (part) => part.take(2 as never), /array of positions/],
])('returning %s is an error', async (_, mapper, message) => {
  expect((await failureOf(small.pipe(mapPartitions(mapper as never)))).message).toMatch(message);
  await turns(2);
});

test('what the function throws is the cause of the error', async () => {
  const cause = new Error('mine');
  const error = await failureOf(
    small.pipe(
      mapPartitions(() => {
        throw cause;
      }),
    ),
  );
  expect([error.code, error.cause]).toEqual(['FUNCTION_FAILED', cause]);
});

test('a partition cannot be read after its call', async () => {
  const kept: PartitionView<object>[] = [];
  await finalOf(small.pipe(mapPartitions((part) => (kept.push(part), []))));
  expect(() => kept[0].rows()).toThrow(/after its function had returned/);
});

test.each([
  [3, {}, /a function or/],
  [{ module: './near.js' }, {}, /by its URL/],
  [() => [], { by: 'kk' }, /"kk"/],
  [() => [], { by: ['k'] }, /by is a column's name/],
  [() => [], { types: 'int32' }, /types must be an object/],
])('the arguments %j and %j are refused', async (mapper, options, message) => {
  expect(
    (await failureOf(small.pipe(mapPartitions(mapper as never, options as never)))).message,
  ).toMatch(message);
});
