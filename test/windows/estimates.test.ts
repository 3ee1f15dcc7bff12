import { describe, expect, it } from '@jest/globals';
import { tap } from 'rxjs';
import {
  aggregate,
  col,
  deriveOver,
  inferAggregates,
  limit,
  mergeAggregates,
  orderBy,
  rank,
  rowCount,
  rowNumber,
  select,
  union,
  where,
  type AnyRow,
  type Edf,
  type RunOptions,
  type State,
} from 'ballpark';
import { boundsOf, holds, orders, stateAt, valueOf, type Bounds } from '../intervals/support.js';
import { finalRows, statesOf } from '../support/states.js';

type Query = (source: Edf) => Edf;

const total = col('total');
const largestFirst = { orderBy: [total.desc()] };

/** The total price for each value of a key, which is then called `key`. */
function totalsBy(name: string, grouping = aggregate): Query {
  return grouping({ total: col('price').sum() }, { by: [{ key: col(name) }] });
}

function source(options?: RunOptions): Edf {
  return orders(options) as Edf<object> as Edf;
}

async function midway(edf: Edf): Promise<State> {
  return stateAt(await statesOf(edf), 0.4);
}

function intervalsIn(state: State, name: string): (Bounds | null)[] {
  return state.intervals().map((row) => (row as Record<string, Bounds | null>)[name]);
}

function chain(...steps: Query[]): Query {
  return (input) => steps.reduce((edf, step) => step(edf), input);
}

/** Of the column `y` over some seeds: how often it has an interval, and how often that is right. */
async function coverageOf(query: Query): Promise<{ given: number; right: number }> {
  const truth = new Map((await finalRows(query(source()))).map((row) => [row.key, row.y]));
  let [asked, given, right] = [0, 0, 0];
  for (let seed = 1; seed <= 20; seed++) {
    const state = await midway(query(source({ seed })));
    const intervals = intervalsIn(state, 'y');
    state.rows().forEach(({ key }, row) => {
      const [answer, bounds] = [truth.get(key), intervals[row]];
      if (typeof answer !== 'number') return;
      asked++;
      if (bounds) given++;
      if (bounds && holds(bounds, answer)) right++;
    });
  }
  return { given: given / asked, right: right / given };
}

const byShop = totalsBy('shop');
const share = deriveOver({ y: total.div(total.sum()) });
const place = deriveOver({ y: rank() }, largestFirst);

describe('95% intervals hold the final value', () => {
  it.each<[string, Query]>([
    ['of a share of the total', chain(byShop, share)],
    ['of a running total', chain(byShop, deriveOver({ y: total.sum() }, { orderBy: ['key'] }))],
    ['of a change', chain(byShop, deriveOver({ y: total.sub(total.lag()) }, { orderBy: ['key'] }))],
    ['of a rank', chain(byShop, place)],
    ['of a rank among many noisy groups', chain(totalsBy('customer'), place)],
    ['of a count of groups', chain(totalsBy('customer'), deriveOver({ y: rowCount() }))],
    [
      'of a total of the top places',
      chain(byShop, place, where(col('y').le(2)), aggregate({ y: total.sum() })),
    ],
    [
      'of a share that is inferred later',
      chain(totalsBy('shop', mergeAggregates), share, inferAggregates()),
    ],
    [
      'of a grand total that is inferred later',
      chain(totalsBy('shop', mergeAggregates), deriveOver({ y: total.sum() }), inferAggregates()),
    ],
    [
      'of a count of the rows above their mean',
      chain(
        deriveOver({ mean: col('price').avg() }, { by: ['shop'] }),
        where(col('price').gt(col('mean'))),
        aggregate({ y: rowCount() }),
      ),
    ],
  ])('%s', async (_, query) => {
    const { given, right } = await coverageOf(query);
    expect(given).toBeGreaterThan(0.7);
    expect(right).toBeGreaterThanOrEqual(0.85);
  });

  it('of a share among the top rows, except that a row whose place is in doubt has none', async () => {
    const { given, right } = await coverageOf(
      chain(byShop, orderBy(total.desc()), limit(2), share),
    );
    expect(given).toBeGreaterThan(0.3);
    expect(given).toBeLessThan(1);
    expect(right).toBeGreaterThanOrEqual(0.85);
  });
});

describe('over estimates', () => {
  it('gives a lagged total the interval of that total', async () => {
    const lagged = deriveOver({ y: total.lag() }, { orderBy: ['key'] });
    const state = await midway(source().pipe(byShop, orderBy('key'), lagged));
    expect(intervalsIn(state, 'y')).toEqual([null, ...intervalsIn(state, 'total').slice(0, -1)]);
  });

  it('counts unseen groups once, so that shares add up to 1', async () => {
    const shares = source().pipe(totalsBy('customer'), share, aggregate({ y: col('y').sum() }));
    expect(valueOf(stateAt(await statesOf(shares), 0.1), 'y')).toBeCloseTo(1);
  });

  it('gives a lag no interval while a group may yet come between', async () => {
    const lagged = deriveOver({ y: total.lag() }, { orderBy: ['key'] });
    const state = await midway(source().pipe(totalsBy('day'), lagged));
    expect(new Set(intervalsIn(state, 'y'))).toEqual(new Set([null]));
  });

  it('gives a rank by an extreme no interval', async () => {
    const highest = aggregate({ total: col('price').max() }, { by: ['shop'] });
    expect(intervalsIn(await midway(source().pipe(highest, place)), 'y')).toEqual(
      Array(4).fill(null),
    );
  });

  it('sees the values so far after mergeAggregates', async () => {
    const merged = source().pipe(totalsBy('shop', mergeAggregates), deriveOver({ y: total.sum() }));
    const state = await midway(merged);
    const seen = state.rows().reduce((sum, row) => sum + Number(row.total), 0);
    expect(valueOf(state, 'y')).toBeCloseTo(seen);
    expect(intervalsIn(state, 'y')[0]).toBeNull();
  });

  it('has the same intervals behind an RxJS operator', async () => {
    const direct = await midway(source().pipe(byShop, share));
    const behind = await midway(source().pipe(byShop, tap(), share));
    expect(behind.intervals()).toEqual(direct.intervals());
    expect(boundsOf(behind, 'y')[0]).toBeLessThan(valueOf(behind, 'y'));
  });

  it('ends with intervals of no width', async () => {
    const last = (await statesOf(source().pipe(byShop, place))).at(-1) as State;
    expect(intervalsIn(last, 'y')).toEqual(last.rows().map(({ y }) => [y, y]));
  });
});

describe('over sampled rows', () => {
  const outputs = { sum: col('price').sum(), n: rowCount(), top: col('price').max() };

  it.each<[string, Edf]>([
    ['a scan', source()],
    ['an RxJS operator', source().pipe(tap())],
    ['the growth model', source({ estimator: 'growth' }).pipe(tap())],
    [
      'a union',
      source().pipe(tap(), union(source({ seed: 5 }).pipe(where(col('shop').eq(0)), tap()))),
    ],
  ])('estimates a whole partition as aggregate does, after %s', async (_, rows) => {
    const groups = await midway(rows.pipe(aggregate(outputs, { by: ['shop'] })));
    const state = await midway(
      rows.pipe(deriveOver(outputs, { by: ['shop'] }), select('shop', 'sum', 'n', 'top')),
    );
    const shops = groups.rows().map(({ shop }) => shop);
    const ofShop = <Value>(values: Value[]): Value[] =>
      state.rows().map(({ shop }: AnyRow) => values[shops.indexOf(shop)]);
    expect(state.rows()).toEqual(ofShop(groups.rows()));
    expect(state.intervals()).toEqual(ofShop(groups.intervals()));
  });

  const numbered = deriveOver({ y: rowNumber() }, { by: ['customer'], orderBy: ['id'] });

  it('calls a row number an estimate, and gives it no interval', async () => {
    const state = await midway(source().pipe(numbered));
    expect(state.schema.at(-1)).toMatchObject({ name: 'y', role: 'estimate' });
    expect(state.intervals()[0]).toEqual({});
  });

  it.each<RunOptions>([{}, { estimator: 'growth' }, { order: 'file' }])(
    'gives no interval to what is made from row numbers, with %j',
    async (options) => {
      const firsts = source(options).pipe(
        numbered,
        where(col('y').eq(1)),
        aggregate({ n: rowCount() }),
      );
      for (const state of (await statesOf(firsts)).slice(0, -1))
        expect(state.intervals()).toEqual([{ n: null }]);
    },
  );
});
