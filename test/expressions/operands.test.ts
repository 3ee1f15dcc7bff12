import { describe, expect, test } from '@jest/globals';
import { aggregate, col, fromRows, lit, orderBy, when, type Edf, type Expr } from 'ballpark';
import { rowsOf, valuesOf } from './support.js';

describe('a column of nothing but nulls', () => {
  const source: Edf = fromRows([{ none: null, day: '2024-01-01' }], { types: { day: 'date' } });
  const [none, day] = [col('none'), col('day')];

  test.each<Expr>([
    ...[none.add(1), none.mul(none), none.div(2), none.mod(2), none.neg(), none.round(), none.ln()],
    ...[none.eq(none), none.lt('a'), none.isIn([1, 2, 3, 4, 5]), none.not(), none.and(true)],
    ...[none.upper(), none.like('%'), none.length(), none.concat('a'), lit('a').substring(none)],
    ...[none.year(), none.dateTrunc('week'), day.dateAdd(none, 'hour'), day.dateDiff(none, 'day')],
    ...[day.add(none), day.sub(none), none.add(day), none.sub(day), day.between(none, none)],
    ...[none.cast('date'), none.field('a'), none.least(none), none.nullIf(1), when(none, 1)],
  ])('gives null as any operand (%#)', async (value) => {
    expect(await valuesOf(source, value)).toEqual([null]);
  });

  test('can be grouped, aggregated and sorted', async () => {
    const outputs = { n: none.count(), sum: none.sum(), min: none.min(), spread: none.stddev() };
    expect(await rowsOf(source.pipe(aggregate(outputs, { by: ['none'] }), orderBy('min')))).toEqual(
      [{ none: null, n: 0, sum: null, min: null, spread: null }],
    );
  });
});

test('least, greatest and coalesce use every operand', async () => {
  const source: Edf = fromRows([{ x: 3, none: null }]);
  const [x, none] = [col('x'), col('none')];
  const values = [x.least(5, 0), x.greatest(0, 5), none.coalesce(none, x), x.least()];
  for (const [i, expected] of [0, 5, 3, 3].entries())
    expect(await valuesOf(source, values[i])).toEqual([expected]);
});

describe('a literal', () => {
  const source: Edf = fromRows([{ tiny: 100, day: '2024-01-02' }], {
    types: { tiny: 'int8', day: 'date' },
  });

  test.each<[Expr, unknown]>([
    [lit(0.1).add(0.2), 0.3],
    [lit(1 / 3).mul(3), 1],
    [col('tiny').mul(col('tiny')), 10_000],
    [col('tiny').lt(1000), true],
    [col('tiny').eq(100.5), false],
    [col('tiny').eq('100'), true],
    [col('tiny').isIn([]), false],
    [col('day').eq(new Date('2024-01-02')), true],
    [col('day').lt(new Date('2024-01-02T00:00:01Z')), true],
    [col('day').between('2024-01-01', '2024-01-02'), true],
  ])('means what it says beside a column of any type (%#)', async (value, expected) => {
    expect(await valuesOf(source, value)).toEqual([expected]);
  });
});

test('members and lengths of nested values', async () => {
  const source: Edf = fromRows([
    { item: { id: 2n ** 60n, name: 'é', tags: [1, 2] } },
    { item: { id: null, name: null, tags: [] } },
    { item: null },
  ]);
  const item = col('item');
  expect(await valuesOf(source, item.field('id').add(1))).toEqual([2n ** 60n + 1n, null, null]);
  expect(await valuesOf(source, item.field('name').upper())).toEqual(['É', null, null]);
  expect(await valuesOf(source, item.field('tags').length())).toEqual([2, 0, null]);
});

test('a date cast from a timestamp beyond 2^53 ticks can be shifted', async () => {
  const source: Edf = fromRows([{ at: '2024-01-31 12:00:00' }], { types: { at: 'timestamp(ns)' } });
  const day = col('at').cast('date');
  expect(await valuesOf(source, day.add(1))).toEqual([new Date('2024-02-01')]);
  expect(await valuesOf(source, day.dateAdd(1, 'month'))).toEqual([new Date('2024-02-29')]);
});
