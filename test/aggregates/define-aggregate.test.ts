import { describe, expect, test } from '@jest/globals';
import { aggregate, col, defineAggregate, fromRows, mergeAggregates, where } from 'ballpark';
import {
  expectRows,
  failureOf,
  rowsOf,
  statesOf,
  useSchedulers,
  valuesOf,
} from '../sources/support.js';

const ROWS = Array.from({ length: 70 }, (_, i) => ({
  k: Math.floor(i / 9),
  x: i % 4 ? i : null,
  w: i % 3,
}));
const IN_TENS = { partitionRows: 10, order: 'random' } as const;

const DOT = {
  init: () => 0,
  update: (sum: number, x: number, w: number) => sum + x * w,
  merge: (sum: number, other: number) => sum + other,
  estimate: (sum: number, { scale }: { scale: number }) => sum * scale,
};
const dot = defineAggregate(DOT)(col('x'), col('w'));
const builtInDot = col('x').mul(col('w')).sum();

const listed = defineAggregate({
  init: (): number[] => [],
  update: (list, x: number) => (list.push(x), list),
  merge: (list, other) => (list.push(...other), list),
  estimate: (list) => list.sort((a, b) => a - b).join(),
  type: 'string',
})(col('x'));

describe.each(useSchedulers())('%s', (_, scheduler) => {
  test.each([{}, { clusteredBy: 'k' }])(
    'a mutable state takes in each row that has a value, once: %j',
    async (declared) => {
      const query = fromRows(ROWS, declared).pipe(aggregate({ listed }, { by: ['k'] }));
      const expected = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => ({
        k,
        listed: ROWS.flatMap((row) => (row.k === k && row.x !== null ? [row.x] : [])).join(),
      }));
      expectRows(await rowsOf(query, { ...IN_TENS, scheduler, pace: 0 }), expected, false);
    },
  );

  test.each(['float64', 'int64', 'decimal(18, 2)'] as const)(
    'a total of type %s is estimated as a sum is',
    async (type) => {
      const own = defineAggregate({ ...DOT, type })(col('x'), col('w'));
      const states = await statesOf(fromRows(ROWS).pipe(aggregate({ own, builtInDot })), {
        ...IN_TENS,
        scheduler,
      });
      expect(states).toHaveLength(7);
      for (const [row] of states.map((state) => state.rows()))
        expect(Math.abs(row.own - (row.builtInDot as number))).toBeLessThanOrEqual(0.5);
    },
  );

  test.each(['init', 'update', 'merge', 'estimate'])(
    'an error in %s() fails that query alone',
    async (name) => {
      const cause = new Error('mine');
      const faulty = defineAggregate({
        ...DOT,
        [name]: () => {
          throw cause;
        },
      })(col('x'), col('w'));
      const [error, [row]] = await Promise.all([
        failureOf(fromRows(ROWS).pipe(aggregate({ faulty })), { ...IN_TENS, scheduler }),
        rowsOf(fromRows(ROWS).pipe(aggregate({ dot, builtInDot })), { ...IN_TENS, scheduler }),
      ]);
      expect(error).toMatchObject({
        code: 'FUNCTION_FAILED',
        cause,
        message: expect.stringContaining(`${name}()`),
      });
      expect(row.dot).toBe(row.builtInDot);
    },
  );
});

test('earlier states do not change with a mutable one', async () => {
  const states = await statesOf(fromRows(ROWS).pipe(aggregate({ listed })), { partitionRows: 4 });
  expect(states.slice(0, 2).map((state) => state.rows()[0].listed)).toEqual([
    '1,2,3',
    '1,2,3,5,6,7',
  ]);
});

test('estimate() is told the scale and the end, and a merge has a scale of 1', async () => {
  const context = defineAggregate({
    ...DOT,
    estimate: (_, { scale, isFinal }) => `${scale} ${isFinal}`,
    type: 'string',
  })(1, 1);
  const told = async (operator: typeof aggregate): Promise<string[]> =>
    (await statesOf(fromRows(ROWS).pipe(operator({ context })), { partitionRows: 35 })).map(
      (state) => state.rows()[0].context,
    );
  expect(await told(aggregate)).toEqual(['2 false', '1 true']);
  expect(await told(mergeAggregates)).toEqual(['1 false', '1 true']);
});

test('with no rows, the first state is estimated', async () => {
  expect(await valuesOf(fromRows(ROWS).pipe(where(col('w').gt(5)), aggregate({ dot })))).toEqual([
    0,
  ]);
});

test('two definitions over the same arguments stay apart', async () => {
  const none = defineAggregate({ ...DOT, estimate: () => null })(col('x'), col('w'));
  expect(await rowsOf(fromRows([{ x: 2, w: 3 }]).pipe(aggregate({ dot, none })))).toEqual([
    { dot: 6, none: null },
  ]);
});

test.each([
  [{ update: () => undefined }, /update\(\).*must return the state/],
  [{ merge: undefined }, /needs a function merge/],
  [{ estimate: () => 'many' }, /"many"/],
])('a faulty definition is an error: %#', async (fault, message) => {
  const faulty = defineAggregate({ ...DOT, ...(fault as object) })(col('x'), col('w'));
  expect((await failureOf(fromRows(ROWS).pipe(aggregate({ faulty })))).message).toMatch(message);
});
