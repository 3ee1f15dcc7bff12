import { describe, expect, test } from '@jest/globals';
import { aggregate, col, derive, join, rowCount, where, type Edf } from 'ballpark';
import { statesOf } from '../support/states.js';
import {
  boundsOf,
  daily,
  holds,
  orders,
  seededRandom,
  SHOPS,
  stateAt,
  valueOf,
  type Bounds,
  type Order,
} from './support.js';

const SEEDS = 60;
const PROGRESS = [0.3, 0.45, 0.6, 0.8];
const LEAST_COVERAGE = 0.93;

const QUERIES: [string, (source: Edf<Order>) => Edf<object>][] = [
  ['a sum', (source) => source.pipe(aggregate({ v: col('price').sum() }))],
  ['an average', (source) => source.pipe(aggregate({ v: col('cost').avg() }))],
  [
    'a ratio',
    (source) =>
      source.pipe(
        aggregate({ price: col('price').sum(), cost: col('cost').sum() }),
        derive({ v: col('price').div(col('cost')) }),
      ),
  ],
  [
    'a join',
    (source) =>
      source.pipe(
        join(SHOPS, { on: 'shop' }),
        aggregate({ v: col('price').mul(col('rate')).sum() }),
      ),
  ],
  [
    'a nested aggregate',
    (source) =>
      source.pipe(
        aggregate({ total: col('price').sum() }, { by: ['shop'] }),
        aggregate({ v: col('total').max() }),
      ),
  ],
];

interface Trial {
  readonly estimate: number;
  readonly bounds: Bounds;
  readonly truth: number;
}

/** The share of intervals that hold the truth, once their margins are multiplied by `factor`. */
function coverage(trials: readonly Trial[], factor: number): number {
  const hits = trials.filter(({ estimate, bounds, truth }) =>
    holds(bounds.map((bound) => estimate + factor * (bound - estimate)) as Bounds, truth),
  );
  return hits.length / trials.length;
}

describe('95% intervals over partitions that differ', () => {
  test.each(QUERIES)(
    'hold the truth, and would not with half the variance: %s',
    async (_, query) => {
      const trials: Trial[] = [];
      for (let seed = 1; seed <= SEEDS; seed++) {
        const states = await statesOf(query(orders({ seed })));
        const truth = valueOf(states[states.length - 1], 'v');
        for (const state of PROGRESS.map((progress) => stateAt(states, progress)))
          trials.push({ estimate: valueOf(state, 'v'), bounds: boundsOf(state, 'v'), truth });
      }
      expect(coverage(trials, 1)).toBeGreaterThanOrEqual(LEAST_COVERAGE);
      expect(coverage(trials, Math.SQRT1_2)).toBeLessThan(LEAST_COVERAGE);
    },
  );
});

describe('a filter on estimates whose noise drowns their differences', () => {
  const random = seededRandom(3);
  const visits = Array.from({ length: 20_000 }, () => ({ page: Math.floor(random() * 400) }));

  test.each([0.1, 0.3])('has an interval that allows for its bias, at %d', async (progress) => {
    const states = await statesOf(
      daily(visits, { partitionRows: 500 }).pipe(
        aggregate({ n: rowCount() }, { by: ['page'] }),
        where(col('n').ge(62)),
        aggregate({ v: rowCount() }),
      ),
    );
    const [state, truth] = [stateAt(states, progress), valueOf(stateAt(states, 1), 'v')];
    expect(valueOf(state, 'v')).toBeGreaterThan(3 * truth);
    expect(boundsOf(state, 'v')[0]).toBeLessThanOrEqual(truth);
  });
});
