import { describe, expect, test } from '@jest/globals';
import { tableFromJSON } from 'apache-arrow';
import { lastValueFrom, map, tap, toArray } from 'rxjs';
import {
  aggregate,
  col,
  derive,
  fromArrow,
  inlineScheduler,
  join,
  limit,
  mergeAggregates,
  orderBy,
  rowCount,
  select,
  union,
  where,
  withOptions,
  type Edf,
  type Expr,
  type RunOptions,
  type State,
} from 'ballpark';
import type { Operator } from '../support/queries.js';
import { statesOf } from '../support/states.js';
import {
  boundsOf,
  daily,
  DAYS,
  holds,
  orders,
  ORDERS,
  ORDERS_PER_DAY,
  SHOPS,
  stateAt,
  valueOf,
  type Bounds,
} from './support.js';

const price = col('price');
const total: Operator = aggregate({ v: price.sum() }) as Operator;
const perShop: Operator = aggregate({ v: price.sum() }, { by: ['shop'] }) as Operator;
const of = (v: Expr): Operator => aggregate({ v }) as Operator;
const chain = (source: Edf<object>, ...steps: unknown[]): Edf<object> =>
  (steps as Operator[]).reduce((edf, step) => step(edf), source);

const midway = async (...steps: unknown[]): Promise<State<object>> =>
  stateAt(await statesOf(chain(orders(), ...steps)), 0.5);
const near = (bounds: readonly number[]): unknown[] =>
  bounds.map((bound) => expect.closeTo(bound, 6));
const widthOf = ([low, high]: Bounds): number => high - low;

function boundsByShop(state: State<object>, name = 'v'): Map<number, Bounds> {
  return new Map(
    state.rows().map((_, row) => [valueOf(state, 'shop', row), boundsOf(state, name, row)]),
  );
}

/** How often the interval of `v` holds its final value, over seeds. */
async function coverageOf(
  query: (options: RunOptions) => Edf<object>,
  progress = [0.3, 0.6],
): Promise<number> {
  const hits: boolean[] = [];
  for (let seed = 1; seed <= 12; seed++) {
    const states = await statesOf(query({ seed }));
    const truth = valueOf(states[states.length - 1], 'v');
    hits.push(...progress.map((each) => holds(boundsOf(stateAt(states, each), 'v'), truth)));
  }
  return hits.filter(Boolean).length / hits.length;
}

const TOTAL = boundsOf(await midway(total), 'v');
const BY_SHOP = boundsByShop(await midway(perShop));

describe('an interval travels', () => {
  test('through derive', async () => {
    const v = col('v');
    const state = await midway(total, derive({ scaled: v.mul(3).add(7), negated: v.neg() }));
    expect(boundsOf(state, 'v')).toEqual(TOTAL);
    expect(boundsOf(state, 'scaled')).toEqual(near(TOTAL.map((bound) => 3 * bound + 7)));
    expect(boundsOf(state, 'negated')).toEqual(near([-TOTAL[1], -TOTAL[0]]));
  });

  test('through select', async () => {
    const state = await midway(total, derive({ copy: col('v') }), select('copy'));
    expect(state.intervals()).toEqual([{ copy: TOTAL }]);
  });

  test.each<[string, number, unknown[]]>([
    ['a filter on the estimate', 3, [where(col('v').lt(7000))]],
    ['a sort', 4, [orderBy(col('v').asc())]],
    ['a sort and a limit', 2, [orderBy(col('v').asc()), limit(2, { offset: 1 })]],
    ['a join, on the left', 4, [join(SHOPS, { on: 'shop' })]],
    ['a join, on the right', 4, [(right: Edf<object>) => chain(SHOPS, joinOnShop(right))]],
    ['an RxJS operator', 4, [tap({}), orderBy(col('shop').desc())]],
  ])('with its row through %s', async (_, most, steps) => {
    const found = boundsByShop(await midway(perShop, ...steps));
    expect(found.size).toBeGreaterThan(1);
    expect(found.size).toBeLessThanOrEqual(most);
    for (const [shop, bounds] of found) expect(bounds).toEqual(near(BY_SHOP.get(shop) as Bounds));
  });

  test('through a union of aggregates', async () => {
    const source = orders();
    const both = chain(source, total, union(chain(source, of(price.mul(2).sum()))), orderBy('v'));
    const state = stateAt(await statesOf(both), 0.5);
    expect(boundsOf(state, 'v', 0)).toEqual(near(TOTAL));
    expect(boundsOf(state, 'v', 1)).toEqual(near(TOTAL.map((bound) => 2 * bound)));
  });

  test('into a further aggregate', async () => {
    const state = await midway(perShop, aggregate({ sum: col('v').sum(), avg: col('v').avg() }));
    expect(widthOf(boundsOf(state, 'sum')) / widthOf(TOTAL)).toBeCloseTo(1, 1);
    expect((4 * widthOf(boundsOf(state, 'avg'))) / widthOf(TOTAL)).toBeCloseTo(1, 1);
  });
});

function joinOnShop(right: Edf<object>): unknown {
  return join(right as Edf<{ shop: number }>, { on: 'shop' });
}

describe('errors that move together', () => {
  test('cancel, and give no interval once nothing is left of them', async () => {
    const v = col('v');
    const state = await midway(
      total,
      derive({ same: v.mul(2).sub(v), zero: v.sub(v), one: v.div(v) }),
    );
    expect(boundsOf(state, 'same')).toEqual(near(TOTAL));
    // Replicates that all agree cannot tell an identity from the flat part of a step.
    expect(state.intervals()).toMatchObject([{ zero: null, one: null }]);
  });

  test('make a sum over a count as good as the average', async () => {
    const state = await midway(
      where(col('shop').eq(0)),
      aggregate({ sum: price.sum(), n: rowCount(), avg: price.avg() }),
      derive({ ratio: col('sum').div(col('n')) }),
    );
    expect(widthOf(boundsOf(state, 'ratio')) / widthOf(boundsOf(state, 'avg'))).toBeCloseTo(1, 1);
  });

  test('give two shares of a total mirrored intervals', async () => {
    const source = chain(orders(), where(col('shop').lt(2)));
    const shares = chain(
      source,
      perShop,
      join(chain(source, aggregate({ all: price.sum() })), { how: 'cross' }),
      derive({ share: col('v').div(col('all')) }),
    );
    const state = stateAt(await statesOf(shares), 0.5);
    const [low, high] = boundsOf(state, 'share', 0);
    expect(boundsOf(state, 'share', 1)).toEqual(
      [1 - high, 1 - low].map((x) => expect.closeTo(x, 2)),
    );
  });
});

describe('what is known for certain', () => {
  test('a single partition gives no interval', async () => {
    const query = orders().pipe(
      aggregate({ sum: price.sum(), avg: price.avg(), mid: price.median() }),
    );
    expect((await statesOf(query))[0].intervals()).toEqual([{ sum: null, avg: null, mid: null }]);
  });

  test("a table's row count has no width from the start", async () => {
    for (const state of await statesOf(chain(orders(), of(rowCount()))))
      expect(boundsOf(state, 'v')).toEqual([ORDERS.length, ORDERS.length]);
  });

  test('the final state has no width, and keys have no interval', async () => {
    const last = await lastValueFrom(
      orders().pipe(aggregate({ sum: price.sum(), most: price.max() }, { by: ['shop'] })),
    );
    expect(last.intervals()).toEqual(
      last.rows().map(({ sum, most }) => ({ sum: [sum, sum], most: [most, most] })),
    );
  });

  test('a count is never below what was seen', async () => {
    const rare = chain(orders(), where(col('customer').lt(2)));
    const seen = await statesOf(rare);
    let clipped = 0;
    for (const state of (await statesOf(chain(rare, of(rowCount())))).slice(8, -1)) {
      const least = seen.findLast(
        (each) => Number(each.progress) <= Number(state.progress),
      )?.numRows;
      const [low] = boundsOf(state, 'v');
      expect(low).toBeGreaterThanOrEqual(least as number);
      if (low === least) clipped++;
    }
    expect(clipped).toBeGreaterThan(0);
  });

  test.each([
    ['min and max', price.min(), price.max()],
    ['the kth values', price.kthSmallest(2), price.kthLargest(2)],
    ['the quantiles 0 and 1', price.quantile(0), price.quantile(1)],
  ])('%s are bounded on one side', async (_, least, most) => {
    const state = await midway(aggregate({ least, most }));
    expect(boundsOf(state, 'least')).toEqual([-Infinity, valueOf(state, 'least')]);
    expect(boundsOf(state, 'most')).toEqual([valueOf(state, 'most'), Infinity]);
  });

  test('a quantile has no interval while its whole tail may be unseen', async () => {
    const states = await statesOf(chain(orders(), of(price.quantile(0.995))));
    expect(stateAt(states, 0.2).intervals()).toEqual([{ v: null }]);
    expect(widthOf(boundsOf(stateAt(states, 0.8), 'v'))).toBeGreaterThan(0);
  });

  test('values that were merged but not inferred have no interval', async () => {
    expect((await midway(mergeAggregates({ v: price.sum() }))).intervals()).toEqual([{ v: null }]);
  });

  test('rows may be missing until the end, unless there can be only one', async () => {
    const flags = async (...steps: unknown[]): Promise<boolean[]> =>
      (await statesOf(chain(orders(), ...steps))).map((state) => state.mayBeMissingRows);
    const untilEnd = [...Array<boolean>(DAYS - 1).fill(true), false];
    expect(await flags()).toEqual(untilEnd);
    expect(await flags(perShop)).toEqual(untilEnd);
    expect(await flags(total, where(col('v').lt(0)))).toEqual(untilEnd);
    expect(await flags(total)).not.toContain(true);
  });
});

describe('intervals mostly hold the truth', () => {
  test.each<[string, unknown[]]>([
    ['a median', [of(price.median())]],
    ['a quantile', [of(price.quantile(0.9))]],
    ['a variance', [of(col('cost').variance())]],
    ['a standard deviation', [of(col('cost').stddev())]],
    ['a distinct count', [of(col('customer').countDistinct())]],
    ['pruned partitions', [where(col('id').lt(610)), total]],
    ['a union of rows', [union(daily(ORDERS.slice(0, 500))), total]],
    ['the top groups', [perShop, orderBy(col('v').desc()), limit(2), of(col('v').sum())]],
  ])('for %s', async (_, steps) => {
    const query = (options: RunOptions): Edf<object> =>
      chain(orders(), ...steps, withOptions(options));
    expect(await coverageOf(query)).toBeGreaterThan(0.8);
  });

  test('for a distinct count of values that each lie in one partition', async () => {
    const days = (options: RunOptions): Edf<object> =>
      chain(orders(options), of(col('day').countDistinct()));
    expect(await coverageOf(days, [0.1, 0.3, 0.6])).toBe(1);
  });

  test('for partitions of unequal size', async () => {
    const [first, ...rest] = Array.from({ length: DAYS }, (_, day) =>
      tableFromJSON(
        ORDERS.slice(day * ORDERS_PER_DAY)
          .slice(0, 1 + ((day * 7) % ORDERS_PER_DAY))
          .map(({ price }) => ({ price })),
      ),
    );
    const query = (options: RunOptions): Edf<object> =>
      chain(
        fromArrow(first.concat(...rest)),
        withOptions({ scheduler: inlineScheduler, pace: 0, ...options }),
        total,
      );
    expect(await coverageOf(query)).toBeGreaterThan(0.8);
  });
});

describe.each<[string, RunOptions]>([
  ['the default', {}],
  ["the estimator 'growth'", { estimator: 'growth' }],
  ["the order 'file'", { order: 'file' }],
])('with %s', (_, options) => {
  test('a higher confidence gives a wider interval around the estimate', async () => {
    const state = stateAt(await statesOf(orders(options).pipe(aggregate({ v: price.sum() }))), 0.5);
    const [narrow, wide] = [0.5, 0.99].map((level) => state.intervals(level)[0].v as Bounds);
    const ordered = [wide[0], narrow[0], valueOf(state, 'v'), narrow[1], wide[1]];
    expect([...new Set(ordered)].sort((a, b) => a - b)).toEqual(ordered);
    expect(state.intervals()).toEqual(state.intervals(0.95));
  });

  test.each<[string, unknown[]]>([
    [
      'groups',
      [
        aggregate(
          { v: price.sum(), mid: price.median(), kinds: col('customer').countDistinct() },
          { by: ['shop'] },
        ),
      ],
    ],
    [
      'a nested aggregate',
      [aggregate({ v: price.sum() }, { by: ['customer'] }), of(col('v').avg())],
    ],
    ['a join', [perShop, join(SHOPS, { on: 'shop' }), derive({ w: col('v').mul(col('rate')) })]],
  ])('an old state keeps its intervals: %s', async (_, steps) => {
    const query = chain(daily(ORDERS.slice(0, 250), options), ...steps);
    const atOnce = await lastValueFrom(
      query.pipe(
        map((state) => state.intervals()),
        toArray(),
      ),
    );
    const later = (await statesOf(query)).reverse().map((state) => state.intervals());
    expect(later.reverse()).toEqual(atOnce);
  });

  test('any kind of column has ordered bounds around its estimate, or none', async () => {
    const rows = ORDERS.slice(0, 250).map(({ id, day, shop, price }) => ({
      shop,
      big: 2n ** 60n + BigInt(Math.round(price * 1e12)),
      price,
      sparse: day % 4 === 0 ? -price : null,
      odd: id === 100 ? NaN : id === 200 ? Infinity : price,
      zero: 0,
    }));
    const values = ['big', 'sparse', 'odd', 'zero'].map((name): Expr => col(name));
    values.push(price.cast('decimal(9,2)'), price.cast('decimal(38,10)'), price.cast('int32'));
    const kinds = ['sum', 'avg', 'min', 'max', 'median', 'stddev', 'countDistinct'] as const;
    const outputs = Object.fromEntries(
      values.flatMap((value, i) => kinds.map((kind) => [`${kind} ${i}`, value[kind]()])),
    );
    const queries = [
      [aggregate(outputs, { by: ['shop'] })],
      [where(price.mul(2).lt(0)), aggregate(outputs)],
      [where(price.mul(2).lt(0)), aggregate(outputs, { by: ['shop'] })],
    ];
    const faults: unknown[] = [];
    for (const steps of queries) {
      for (const state of await statesOf(chain(daily(rows, options), ...steps))) {
        const estimates = state.rows() as Record<string, unknown>[];
        const intervals = state.intervals() as Record<string, Bounds | null>[];
        expect(intervals).toHaveLength(estimates.length);
        intervals.forEach((each, row) => {
          for (const [name, bounds] of Object.entries(each)) {
            const estimate = estimates[row][name];
            if (bounds && (estimate === null || !holds(bounds, Number(estimate))))
              faults.push([state.progress, name, estimate, bounds].join(' '));
          }
        });
      }
    }
    expect(faults).toEqual([]);
  });
});

test.each<RunOptions>([{ estimator: 'growth' }, { order: 'file' }])(
  "%j uses Chebyshev's bound",
  async (options) => {
    const state = stateAt(await statesOf(orders(options).pipe(aggregate({ v: price.sum() }))), 0.5);
    const [narrow, wide] = [0.96, 0.99].map((level) => state.intervals(level)[0].v as Bounds);
    expect(widthOf(wide) / widthOf(narrow)).toBeCloseTo(2, 9);
  },
);

test.each([0, 1, 95, -0.5, NaN, '0.9', null])('a confidence of %p is refused', async (level) => {
  const state = await lastValueFrom(chain(daily(ORDERS.slice(0, 2)), total));
  expect(() => state.intervals(level as number)).toThrow(
    expect.objectContaining({ code: 'INVALID_ARGUMENT' }),
  );
});
