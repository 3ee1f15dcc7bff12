import { describe, expect, it } from '@jest/globals';
import { concat, EMPTY, NEVER, noop, of, shareReplay, Subject, take, tap } from 'rxjs';
import {
  aggregate,
  col,
  explain,
  finalState,
  limit,
  orderBy,
  rowCount,
  where,
  watch,
  type State,
} from 'ballpark';
import { sales, type Sale } from '../support/sales.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { statesOf, turns } from '../support/states.js';

const [early, final] = await statesOf(sales(2));
const misspelt = sales().pipe(where(col<string>('idd').gt(0)));

describe('finalState', () => {
  it('gives the final state of a synchronous source that stays open', async () => {
    expect(await finalState(concat(of(early, final), NEVER))).toBe(final);
  });

  it.each([
    ['NO_FINAL_STATE', sales().pipe(take(2))],
    ['NO_FINAL_STATE', EMPTY],
    ['UNKNOWN_COLUMN', misspelt],
  ])('rejects with %s', async (code, edf) => {
    await expect(finalState(edf)).rejects.toMatchObject({ code });
  });

  it('lets a shareReplay keep the answer', async () => {
    const scheduler = spyScheduler();
    const cached = sales(4, { scheduler }).pipe(shareReplay({ bufferSize: 1, refCount: true }));
    const first = await finalState(cached);
    await turns();
    expect(await finalState(cached)).toBe(first);
    expect(scheduler.tasks.started).toBe(4);
  });
});

describe('watch', () => {
  it('follows a run to its end', async () => {
    const states = new Subject<State<Sale>>();
    const run = watch(states);
    expect([run.get(), run.isFinal]).toEqual([undefined, false]);
    states.next(early);
    expect(run.get()).toBe(early);
    expect(run.isFinal).toBe(false);
    states.next(final);
    run.stop();
    expect(run.isFinal).toBe(true);
    expect(await run.getFinal()).toBe(final);
  });

  it('stops the work, keeps the latest state and has no final one', async () => {
    const scheduler = spyScheduler();
    const run = watch(sales(500, { scheduler }));
    while (!run.get()) await turns(1);
    run.stop();
    const [latest, { started }] = [run.get(), scheduler.tasks];
    await turns();
    expect(run.get()).toBe(latest);
    expect(scheduler.tasks).toEqual({ started, open: 0 });
    await expect(run.getFinal()).rejects.toMatchObject({ code: 'NO_FINAL_STATE' });
  });

  it('keeps an error for whoever asks', async () => {
    const run = watch(misspelt);
    await turns();
    expect(() => run.get()).toThrow('Unknown column "idd"');
    await expect(run.getFinal()).rejects.toMatchObject({ code: 'UNKNOWN_COLUMN' });
  });
});

describe('explain', () => {
  it('shows the optimized plan, and runs no task', async () => {
    const scheduler = spyScheduler();
    const query = sales(4, { scheduler }).pipe(
      aggregate({ n: rowCount() }, { by: ['shop'] }),
      orderBy(col('n').desc()),
      limit(2),
    );
    expect((await explain(query)).split('\n')).toEqual([
      'top 2 by n desc (revises: a new row may belong anywhere among the others; key shop; estimates n)',
      '  aggregate n = rowCount() by shop (revises: any partition may add to any group; key shop; estimates n)',
      '    scan an array [shop], 4 of 4 partitions, 40 rows (streams: a partial for each partition)',
    ]);
    expect(scheduler.tasks.started).toBe(0);
  });

  it('ends at an RxJS operator, and stops what it had to start', async () => {
    const scheduler = spyScheduler();
    expect(await explain(sales(50, { scheduler }).pipe(tap(noop), limit(1)))).toBe(
      'limit 1 (streams: it stops its input once it is full)\n' +
        '  states from an RxJS operator (streams: the edf before the operator does)',
    );
    await turns();
    expect(scheduler.tasks.open).toBe(0);
    expect(scheduler.tasks.started).toBeLessThan(10);
  });

  it('rejects a query that could not run', async () => {
    await expect(explain(misspelt)).rejects.toMatchObject({ code: 'UNKNOWN_COLUMN' });
  });
});

it.each([undefined, 'flights.parquet', limit(1), Promise.resolve()])(
  'refuses %p as an edf',
  async (value) => {
    const edf = value as never;
    for (const result of [
      finalState(edf),
      explain(edf),
      watch(edf).getFinal(),
      finalState(limit(1)(edf)),
    ]) {
      await expect(result).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
    }
  },
);
