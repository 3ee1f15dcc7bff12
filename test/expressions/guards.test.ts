import { describe, expect, test } from '@jest/globals';
import { aggregate, col, derive, fromRows, limit, lit, select, when, where } from 'ballpark';
import type { Edf, Expr } from 'ballpark';
import { typeCalled } from '../properties/support/column-types.js';
import { asArrow } from '../properties/support/sources.js';
import { crossProduct } from '../properties/support/tables.js';
import { failureOf, rowsOf, valuesOf } from './support.js';

const x = col('x');

// Each condition is true for the first value, and fails for the second.
describe.each<[name: string, good: unknown, bad: unknown, condition: Expr]>([
  ['a logarithm', 5, -1, x.ln().gt(0)],
  ['a cast', '5', 'five', x.cast('int32').gt(0)],
  ['a product', 5, 2 ** 40, x.mul(x).gt(0)],
  ['a sum of bigints', 5, 2n ** 63n - 1n, x.add(1).gt(0)],
  ['a shifted date', 5, 2 ** 40, lit('2024-01-01').cast('date').add(x).isNotNull()],
])('%s that fails on some row', (_, good, bad, condition) => {
  const source: Edf = fromRows([{ x: good }, { x: bad }]);
  const isGood = x.eq(good as number);
  const goodOrNull = when(isGood, true);

  test('fails without a guard', async () => {
    expect(await failureOf(valuesOf(source, condition))).toMatch(/^INVALID_VALUE/);
  });

  test('is skipped by when, and, or and coalesce', async () => {
    expect(await valuesOf(source, when(isGood, condition))).toEqual([true, null]);
    expect(await valuesOf(source, when(isGood.not(), 0).when(condition, 1).otherwise(2))).toEqual([
      1, 0,
    ]);
    expect(await valuesOf(source, when(goodOrNull.and(condition), 1).otherwise(0))).toEqual([1, 0]);
    expect(await valuesOf(source, isGood.and(condition))).toEqual([true, false]);
    expect(await valuesOf(source, isGood.not().or(condition))).toEqual([true, true]);
    expect(await valuesOf(source, when(isGood.not(), false).coalesce(condition))).toEqual([
      true,
      false,
    ]);
  });

  test.each([
    ['false', isGood],
    ['null', goodOrNull],
  ])('never sees a row for which an earlier filter was %s', async (_, guard) => {
    const kept = source.pipe(where(guard));
    expect(await rowsOf(kept.pipe(where(condition)))).toEqual([{ x: good }]);
    expect(await valuesOf(kept, condition)).toEqual([true]);
    expect(await rowsOf(kept.pipe(aggregate({ n: condition.sum() })))).toEqual([{ n: 1 }]);
  });

  test('is not computed for a row or a column that is dropped', async () => {
    const derived = source.pipe(derive({ condition }));
    expect(await rowsOf(derived.pipe(limit(1)))).toEqual([{ x: good, condition: true }]);
    expect(await rowsOf(derived.pipe(select('x')))).toHaveLength(2);
  });
});

test('a constant that fails is harmless in a branch that no row takes', async () => {
  const base = lit(0);
  const value = when(base.gt(0), x.div(base.ln())).otherwise(x);
  expect(await valuesOf(fromRows([{ x: 3 }]), value)).toEqual([3]);
});

test('a dictionary entry fails a query only if a row that is left holds it', async () => {
  const table = crossProduct([{ type: typeCalled('string'), pool: ['1', '2', '3', '4', 'five'] }]);
  const number = col('c0').cast('int32');
  const expected = [1, 1, 2, 2, 3, 3, 4, 4];
  expect(await valuesOf(await asArrow(table, true, [[0, 8]]), number)).toEqual(expected);
  const whole = await asArrow(table, true);
  expect(await valuesOf(whole.pipe(where(col('id').lt(8))), number)).toEqual(expected);
  expect(await failureOf(valuesOf(whole, number))).toMatch(/'five' is not a valid int32/);
});
