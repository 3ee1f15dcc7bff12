import { describe, expect, test } from '@jest/globals';
import { asyncScheduler, EMPTY, lastValueFrom, map, NEVER, of } from 'rxjs';
import {
  aggregate,
  col,
  derive,
  inlineScheduler,
  rowCount,
  untilError,
  where,
  within,
  withOptions,
  type Edf,
  type RunOptions,
  type State,
} from 'ballpark';
import { marbles } from '../support/marbles.js';
import type { Operator } from '../support/queries.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { errorOf, statesOf, turns } from '../support/states.js';
import { DAYS, orders, valueOf } from './support.js';

const revenue = (options?: RunOptions): Edf<{ v: number | null }> =>
  orders(options).pipe(aggregate({ v: col('price').sum() }));

// The first two are too early to stop at, the next two are within 10%, and the last is final.
const all = await statesOf(revenue());
const STATES = { a: all[0], b: all[2], c: all[29], d: all[34], z: all[DAYS - 1] };
const PROGRESS = Object.fromEntries(
  Object.entries(STATES).map(([name, { progress }]) => [name, progress]),
);
const progressOf = map((state: State<object>) => state.progress);

function expectMarbles(stop: Operator, input: string, output: string, subscribed: string): void {
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold(input, STATES);
    expectObservable(source.pipe(stop, progressOf)).toBe(output, PROGRESS);
    expectSubscriptions(source.subscriptions).toBe(subscribed);
  });
}

describe.each<[string, Operator]>([
  ['untilError', untilError(0.1)],
  ['within', within(20)],
])('%s over its whole life', (_, stop) => {
  test.each([
    ['an empty source', '--|', '--|', '^-!'],
    ['a source that never emits', '-', '-', '^'],
    ['an error before any state', '--#', '--#', '^-!'],
    ['an error after a state', 'a-#', 'a-#', '^-!'],
    ['a source that was stopped before', 'a-b-|', 'a-b-|', '^---!'],
  ])('%s', (_, input, output, subscribed) => expectMarbles(stop, input, output, subscribed));

  test('an early unsubscribe reaches the source, and leaves no timer', () => {
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const source = cold('a-b', STATES);
      expectObservable(source.pipe(stop, progressOf), '^--!').toBe('a-b', PROGRESS);
      expectSubscriptions(source.subscriptions).toBe('^--!');
      flush();
      expect(asyncScheduler.now()).toBe(3);
    });
  });

  test('a synchronous source ends at once', () => {
    marbles(({ expectObservable }) => {
      expectObservable(of(STATES.a, STATES.z).pipe(stop, progressOf)).toBe('(az|)', PROGRESS);
      expectObservable(EMPTY.pipe(stop)).toBe('|');
    });
  });
});

describe('untilError', () => {
  test.each([
    ['ends with the first state that is close enough', 'a-b-c-d-z|', 'a-b-(c|)', '^---!'],
    ['waits while none is', 'a-b-', 'a-b-', '^'],
    ['does not see a later error', 'a-c-#', 'a-(c|)', '^-!'],
  ])('%s', (_, input, output, subscribed) =>
    expectMarbles(untilError(0.1), input, output, subscribed),
  );

  test('stops a synchronous source', () => {
    marbles(({ expectObservable }) => {
      const source = of(...Object.values(STATES));
      expectObservable(source.pipe(untilError(0.1), progressOf)).toBe('(abc|)', PROGRESS);
    });
  });

  test('ends early, and within the error asked for', async () => {
    const truth = valueOf(STATES.z, 'v');
    let hits = 0;
    for (let seed = 1; seed <= 40; seed++) {
      const last = await lastValueFrom(revenue({ seed }).pipe(untilError(0.08)));
      expect(last.isFinal).toBe(false);
      if (Math.abs(valueOf(last, 'v') / truth - 1) <= 0.08) hits++;
    }
    expect(hits).toBeGreaterThanOrEqual(36);
  });

  test('reads more for a smaller error, up to the final state', async () => {
    const [loose, tight, exact] = await Promise.all(
      [0.2, 0.05, 1e-9].map((error) => lastValueFrom(revenue().pipe(untilError(error)))),
    );
    expect(loose.progress).toBeLessThan(tight.progress as number);
    expect([tight.isFinal, exact.isFinal]).toEqual([false, true]);
  });

  test('does not trust the first few partitions', async () => {
    const last = await lastValueFrom(revenue().pipe(untilError(0.99)));
    expect(last.progress).toBeGreaterThanOrEqual(6 / DAYS);
  });

  test.each<[string, Edf<object>]>([
    ['plain rows', orders()],
    ['a maximum', orders().pipe(aggregate({ v: col('price').max() }))],
    ['an empty result', revenue().pipe(where(col('v').lt(0)))],
    [
      'groups that keep coming',
      orders().pipe(aggregate({ v: col('price').avg() }, { by: ['day'] })),
    ],
  ])('reads everything for %s', async (_, query) => {
    expect((await lastValueFrom(query.pipe(untilError(0.01)))).isFinal).toBe(true);
  });

  test('watches only the given columns', async () => {
    const both = orders().pipe(aggregate({ v: col('price').sum(), most: col('price').max() }));
    const alone = await lastValueFrom(revenue().pipe(untilError(0.1)));
    const limited = await lastValueFrom(both.pipe(untilError(0.1, { columns: ['v'] })));
    expect(limited.progress).toBe(alone.progress);
    expect((await lastValueFrom(both.pipe(untilError(0.1)))).isFinal).toBe(true);
  });

  test('waits for every group', async () => {
    const perShop = orders().pipe(aggregate({ v: col('price').sum() }, { by: ['shop'] }));
    const last = await lastValueFrom(perShop.pipe(untilError(0.2)));
    expect(last.isFinal).toBe(false);
    last.intervals().forEach(({ v }, row) => {
      for (const bound of v ?? [NaN])
        expect(Math.abs(valueOf(last, 'v', row) / bound - 1)).toBeLessThan(0.2);
    });
  });

  test('leaves later operators an estimate with its interval', async () => {
    const last = await lastValueFrom(
      revenue().pipe(untilError(0.1), derive({ twice: col('v').mul(2) })),
    );
    const [{ v, twice }] = last.intervals();
    expect(last.isFinal).toBe(false);
    expect(twice).toEqual(v?.map((bound) => expect.closeTo(2 * bound, 6)));
  });

  test('cancels the work', async () => {
    const scheduler = spyScheduler();
    await lastValueFrom(revenue().pipe(untilError(0.2), withOptions({ scheduler })));
    const { started } = scheduler.tasks;
    await turns();
    expect(scheduler.tasks).toEqual({ started, open: 0 });
    expect(started).toBeGreaterThan(0);
    expect(started).toBeLessThan(DAYS);
  });

  test.each([0, 1, -0.1, 5, NaN, '0.1', undefined])('refuses the error %p', async (error) => {
    expect(await errorOf(revenue().pipe(untilError(error as number)))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining('between 0 and 1'),
    });
  });

  test.each<[string, unknown, string]>([
    ['a misspelt column', { columns: ['totl'] }, 'total'],
    ['a key', { columns: ['shop'] }, 'needs estimated numbers'],
    ['no columns', { columns: [] }, 'at least one'],
    ['a misspelt option', { column: ['total'] }, 'columns'],
  ])('refuses %s', async (_, options, hint) => {
    const query = orders().pipe(aggregate({ total: rowCount() }, { by: ['shop'] }));
    expect(await errorOf(query.pipe(untilError(0.1, options as object)))).toMatchObject({
      name: 'BallparkError',
      message: expect.stringContaining(hint),
    });
  });
});

describe('within', () => {
  test.each([
    ['ends on time', 5, 'a-b----c-z|', 'a-b--|', '^----!'],
    ['ends on time if the source goes quiet', 5, 'a-', 'a----|', '^----!'],
    ['waits for the first state', 2, '-----a-b', '-----(a|)', '^----!'],
    ['0 gives the first state', 0, '--a-b', '--(a|)', '^-!'],
    ['does not see a later error', 3, 'a----#', 'a--|', '^--!'],
    ['Infinity never ends', Infinity, 'a-b-', 'a-b-', '^'],
  ])('%s', (_, ms, input, output, subscribed) =>
    expectMarbles(within(ms), input, output, subscribed),
  );

  test('counts from each subscription', () => {
    marbles(({ cold, expectObservable }) => {
      const stopped = cold('a-b-c', STATES).pipe(within(3), progressOf);
      expectObservable(stopped).toBe('a-b|', PROGRESS);
      expectObservable(stopped, '-----^').toBe('-----a-b|', PROGRESS);
    });
  });

  test('ends with a state that the pace held back', () => {
    marbles(({ cold, expectObservable }) => {
      const held = cold('abc', STATES).pipe(withOptions({ pace: 50 }), within(5), progressOf);
      expectObservable(held).toBe('a----(c|)', PROGRESS);
    });
  });

  test('the earlier of two stops wins', () => {
    marbles(({ cold, expectObservable }) => {
      const source = cold('a-b-c-d', STATES);
      expectObservable(source.pipe(within(3), within(9), progressOf)).toBe('a-b|', PROGRESS);
      expectObservable(source.pipe(untilError(0.1), within(3), progressOf)).toBe('a-b|', PROGRESS);
      expectObservable(source.pipe(within(9), untilError(0.1), progressOf)).toBe(
        'a-b-(c|)',
        PROGRESS,
      );
    });
  });

  test('gives the final state if there is time', async () => {
    expect((await lastValueFrom(revenue().pipe(within(2 ** 40)))).isFinal).toBe(true);
  });

  test('cancels work that hangs, and keeps the estimate', async () => {
    const scheduler = spyScheduler(inlineScheduler, (result, i) => (i < 3 ? result : NEVER));
    const last = await lastValueFrom(revenue({ scheduler }).pipe(within(50)));
    const { started } = scheduler.tasks;
    await turns();
    expect([last.isFinal, last.numRows]).toEqual([false, 1]);
    expect(scheduler.tasks).toEqual({ started, open: 0 });
  });

  test.each([-1, NaN, '5', undefined, null])('refuses %p', async (ms) => {
    expect(await errorOf(revenue().pipe(within(ms as number)))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining('within()'),
    });
  });
});
