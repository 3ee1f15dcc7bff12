import { expect, test } from '@jest/globals';
import { aggregate, col, derive, fromRows, lit, orderBy, rowCount, select, where } from 'ballpark';
import type { Edf, Expr } from 'ballpark';
import { failureOf, statesOf } from './support.js';

const total = col('total');

function totalOf(values: readonly unknown[]): Edf {
  return fromRows(values.map((x) => ({ x }))).pipe(aggregate({ total: col('x').sum() }));
}

async function historyOf(edf: Edf, value: Expr, partitionRows = 2): Promise<unknown[]> {
  const states = await statesOf(edf.pipe(select({ value })), partitionRows);
  return states.map((state) => state.rows()[0].value);
}

// After two of the five rows the estimate is 7.5, after four 8.75, and in the end 10.
test.each<[string, Expr, unknown[]]>([
  ['the column', total, [8, 9, 10]],
  ['mul', total.mul(100), [750, 875, 1000]],
  ['a decimal product', total.mul(0.1), [0.8, 0.9, 1]],
  ['div', total.div(2), [3.75, 4.375, 5]],
  ['neg', total.neg(), [-8, -9, -10]],
  ['floor', total.floor(), [7, 8, 10]],
  ['round', total.round(-1), [10, 10, 10]],
  ['mod', total.mul(4).mod(4), [2, 3, 0]],
  ['a comparison', total.ge(8), [false, true, true]],
  ['greatest', total.greatest(8).mul(4), [32, 35, 40]],
  ['a bigint operand', total.add(2n ** 60n).gt(2n ** 59n), [true, true, true]],
  ['a cast to text', total.cast('string'), ['8', '9', '10']],
  ['a cast to a decimal', total.cast('decimal(9,2)'), [7.5, 8.75, 10]],
  ['substring', lit('abcdefghij').substring(total, 1), ['h', 'i', 'j']],
  ['dateAdd', lit('2024-01-01').dateAdd(total, 'day').day(), [9, 10, 11]],
  ['dateAdd of seconds', lit('2024-01-01').dateAdd(total, 'second').second(), [7, 8, 10]],
])('an estimate is rounded only when it is shown: %s', async (_, value, expected) => {
  expect(await historyOf(totalOf([1, 2, 2, 2, 3]), value)).toEqual(expected);
});

test('an estimate beyond 2^53 becomes the exact sum', async () => {
  const history = await historyOf(totalOf([2n ** 60n, 1n, 1n, 1n]), total.add(1));
  expect(history).toEqual([2n ** 61n, 2n ** 60n + 4n]);
});

test('an estimate that a function refuses is null, and only a final value fails', async () => {
  expect(await historyOf(totalOf([-4, 13]), total.sqrt(), 1)).toEqual([null, 3]);
  expect(await historyOf(totalOf([100, 1]), total.cast('int8'), 1)).toEqual([null, 101]);
  expect(await failureOf(historyOf(totalOf([4, -13]), total.sqrt(), 1))).toMatch(
    /-9.0 is negative/,
  );
});

test('a filter drops a row whose estimate it refuses, until that is revised', async () => {
  const states = await statesOf(totalOf([-4, 13]).pipe(where(total.ln().gt(0))), 1);
  expect(states.map((state) => state.rows())).toEqual([[], [{ total: 9 }]]);
});

test('estimates group and sort as they are shown', async () => {
  const counts = fromRows([...'bbaab'].map((key) => ({ key }))).pipe(
    aggregate({ n: rowCount() }, { by: ['key'] }),
  );
  const nested = counts.pipe(aggregate({ all: col('n').sum() }, { by: ['n'] }), orderBy('n'));
  expect((await statesOf(nested, 2)).map((state) => state.rows())).toEqual([
    [{ n: 5, all: 5 }],
    [{ n: 3, all: 5 }],
    [
      { n: 2, all: 2 },
      { n: 3, all: 3 },
    ],
  ]);
});

test('whatever is computed from an estimate is one, in every state', async () => {
  const states = await statesOf(totalOf([1, 2]).pipe(derive({ twice: total.mul(2), one: 1 })), 1);
  const roles = ['estimate', 'estimate', 'constant'];
  expect(states.map(({ schema }) => schema.map(({ role }) => role))).toEqual([roles, roles]);
});
