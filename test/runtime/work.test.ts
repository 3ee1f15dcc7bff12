import { describe, expect, it } from '@jest/globals';
import { delay, NEVER, noop, take, tap, throwError } from 'rxjs';
import {
  aggregate,
  BallparkError,
  col,
  inlineScheduler,
  limit,
  rowCount,
  select,
  where,
} from 'ballpark';
import type { Operator } from '../support/queries.js';
import { sales } from '../support/sales.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { errorOf, finalRows, statesOf, turns } from '../support/states.js';

const MOST_AHEAD = 3 * inlineScheduler.size;

describe('a scan', () => {
  it('does nothing without a subscriber, or for one who leaves at once', async () => {
    const scheduler = spyScheduler();
    sales(50, { scheduler }).subscribe().unsubscribe();
    await turns();
    expect(scheduler.tasks.started).toBe(0);
  });

  it('runs only a few tasks ahead of one that is late', async () => {
    const scheduler = spyScheduler(inlineScheduler, (result, i) => (i === 2 ? NEVER : result));
    const subscription = sales(50, { scheduler }).subscribe();
    await turns(50);
    expect(scheduler.tasks).toEqual({ started: 2 + MOST_AHEAD, open: 1 });
    subscription.unsubscribe();
    expect(scheduler.tasks.open).toBe(0);
  });

  it.each<[string, Operator]>([
    ['directly', aggregate({ n: rowCount() })],
    ['through an RxJS operator', (edf) => edf.pipe(tap(noop), aggregate({ n: rowCount() }))],
  ])('stops when it is unsubscribed %s', async (_, operator) => {
    const scheduler = spyScheduler();
    await statesOf(sales(50, { scheduler }).pipe(operator, take(2)));
    await turns();
    expect(scheduler.tasks).toEqual({ started: 1 + MOST_AHEAD, open: 0 });
  });

  it("gives the states before a task's error, however early that comes, and then stops", async () => {
    const failure = new BallparkError('INVALID_FILE', 'damaged');
    const scheduler = spyScheduler(inlineScheduler, (result, i) =>
      i === 2 ? throwError(() => failure) : result.pipe(delay(2)),
    );
    let states = 0;
    expect(await errorOf(sales(50, { scheduler }).pipe(tap(() => states++)))).toBe(failure);
    expect([states, scheduler.tasks.open]).toEqual([2, 0]);
  });

  it.each([0, 10])('reports it if task %i cannot even be started', async (failing) => {
    const cause = new TypeError('no task');
    const scheduler = spyScheduler(inlineScheduler, (result, i) => {
      if (i === failing) throw cause;
      return result;
    });
    expect(await errorOf(sales(50, { scheduler }))).toMatchObject({ code: 'INTERNAL', cause });
  });

  it('takes turns with another on the same scheduler', async () => {
    const scheduler = spyScheduler();
    const long = sales(500, { scheduler }).subscribe();
    await statesOf(sales(2));
    long.unsubscribe();
    expect(scheduler.tasks.started).toBeLessThan(20);
  });
});

describe('a bare limit', () => {
  it('reads the first partition and no other, if that is enough', async () => {
    const scheduler = spyScheduler();
    expect(await finalRows(sales(50, { scheduler }).pipe(select('id'), limit(2)))).toEqual([
      { id: 0 },
      { id: 1 },
    ]);
    expect(scheduler.tasks).toEqual({ started: 1, open: 0 });
  });

  it('reads nothing if it is 0', async () => {
    const scheduler = spyScheduler();
    expect(await finalRows(sales(50, { scheduler }).pipe(limit(0)))).toEqual([]);
    expect(scheduler.tasks.started).toBe(0);
  });

  it.each<[string, Operator, number]>([
    ['a filter', where(col('id').mod(10).eq(0)), 4],
    ['an RxJS operator', tap(noop), 1],
    ['a larger limit', limit(400), 1],
  ])('stops the scan behind %s', async (_, before, needed) => {
    const scheduler = spyScheduler();
    const states = await statesOf(sales(50, { scheduler }).pipe(before, limit(4)));
    await turns();
    expect(states.at(-1)).toMatchObject({ isFinal: true, numRows: 4 });
    expect(scheduler.tasks.started).toBeLessThan(needed + MOST_AHEAD);
    expect(scheduler.tasks.open).toBe(0);
  });
});
