import { describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  derive,
  inferAggregates,
  limit,
  mapPartitions,
  mergeAggregates,
  orderBy,
  rowCount,
  select,
  selectDistinct,
  where,
  type Edf,
  type State,
} from 'ballpark';
import { delay, filter, map } from 'rxjs';
import { visits } from '../inference/support.js';
import { expectRows, type Row } from '../sources/support.js';
import { marbles } from '../support/marbles.js';
import type { Operator } from '../support/queries.js';
import { statesOf, summaryOf } from '../support/states.js';

const OUTPUTS = {
  total: col('v').sum(),
  n: rowCount(),
  kinds: col('many').countDistinct(),
  mean: col('v').sum().div(rowCount()),
};
const BY = { by: ['few'] } as const;
const merge: Operator = mergeAggregates(OUTPUTS, BY);
const whole: Operator = aggregate(OUTPUTS, BY);
const infer: Operator = inferAggregates();

async function expectSameStates(actual: Edf<object>, expected: Edf<object>): Promise<void> {
  const [got, wanted] = [await statesOf(actual), await statesOf(expected)];
  expect(got.map((state) => state.progress)).toEqual(wanted.map((state) => state.progress));
  got.forEach((state, i) => expectRows(state.rows() as Row[], wanted[i].rows() as Row[]));
}

test('mergeAggregates gives the exact values of the rows so far', async () => {
  const [read, merged] = [await statesOf(visits()), await statesOf(merge(visits()))];
  expect(merged).toHaveLength(20);
  merged.forEach((state, i) => {
    const expected = [0, 1, 2, 3, 4].map((few) => {
      const rows = read[i].rows().filter((row) => row.few === few);
      const total = rows.reduce((sum, { v }) => sum + v, 0);
      return {
        few,
        total,
        n: rows.length,
        kinds: new Set(rows.map(({ many }) => many)).size,
        mean: total / rows.length,
      };
    });
    expectRows(state.rows() as Row[], expected, false);
  });
});

describe.each(['auto', 'growth'] as const)('with the estimator %s', (estimator) => {
  test.each<[string, Operator]>([
    ['nothing', (edf) => edf],
    ['dropped states', filter((state, i) => state.isFinal || i % 3 === 0)],
    ['a delay', delay(0)],
    ['where', where(col('few').gt(1))],
    ['derive', derive({ twice: col('total').mul(2), rest: col('n').sub(col('kinds')) })],
    ['select', select({ size: col('n') })],
    ['orderBy', orderBy(col('total').desc())],
    ['limit', limit(2, { offset: 1 })],
    ['a top-k', (edf) => edf.pipe(orderBy('total'), limit(2))],
    ['a take() of mapPartitions', mapPartitions((part) => part.take([1, 0]))],
  ])('a merge and an inference are an aggregate, with %s between', async (_, between) => {
    const source = visits({ estimator });
    await expectSameStates(infer(between(merge(source))), between(whole(source)));
  });
});

test('a filter between the two sees the values so far', async () => {
  const states = await statesOf(infer(merge(visits()).pipe(where(col('n').gt(100)))));
  expect([states[0].numRows, states[19].numRows]).toEqual([0, 5]);
});

test('inferAggregates leaves estimates and plain rows alone', async () => {
  await expectSameStates(infer(infer(merge(visits()))), whole(visits()));
  await expectSameStates(infer(visits()), visits());
});

describe.each<[string, Operator]>([
  ['mergeAggregates', merge],
  ['inferAggregates', (edf) => infer(merge(edf))],
  ['selectDistinct', selectDistinct('few')],
  ['mapPartitions', mapPartitions((part) => part.take([0]))],
])('the life of %s', (_, operator) => {
  const progress = map((state: State<object>) => summaryOf(state).progress);
  const given = statesOf(visits({ partitionRows: 1000 }));

  test('it follows its source, state for state', async () => {
    const [a, b] = await given;
    marbles(({ cold, expectObservable }) => {
      const states = operator(cold('-a--b|', { a, b })).pipe(progress);
      expectObservable(states).toBe('-a--b|', { a: 0.5, b: 1 });
    });
  });

  test.each(['--|', '---', '--#'])('it mirrors a source of no states: %s', (diagram) => {
    marbles(({ cold, expectObservable }) => {
      expectObservable(operator(cold<State<object>>(diagram))).toBe(diagram);
    });
  });

  test('it passes on a late error, and unsubscribes when told to', async () => {
    const [a, b] = await given;
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      expectObservable(operator(cold('-a-#', { a })).pipe(progress)).toBe('-a-#', { a: 0.5 });
      const source = cold('-a---b|', { a, b });
      expectObservable(operator(source).pipe(progress), '^--!').toBe('-a-', { a: 0.5 });
      expectSubscriptions(source.subscriptions).toBe('^--!');
    });
  });
});
