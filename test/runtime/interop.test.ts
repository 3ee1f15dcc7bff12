import { describe, expect, it } from '@jest/globals';
import * as rxjs from 'rxjs';
import {
  asyncScheduler,
  auditTime,
  concat,
  defer,
  filter,
  last,
  map,
  noop,
  observeOn,
  of,
  repeat,
  retry,
  share,
  shareReplay,
  Subject,
  switchMap,
  take,
  tap,
  throwError,
  type MonoTypeOperatorFunction,
} from 'rxjs';
import * as ballpark from 'ballpark';
import {
  aggregate,
  BallparkError,
  col,
  derive,
  fromRows,
  limit,
  rowCount,
  select,
  where,
  type Edf,
  type State,
} from 'ballpark';
import { QUERIES } from '../support/queries.js';
import { sales } from '../support/sales.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { errorOf, finalRows, statesOf, summaryOf, turns } from '../support/states.js';

type Between = MonoTypeOperatorFunction<State<object>>;

const failingOnce: Between = (source) => {
  let attempts = 0;
  return defer(() =>
    attempts++ > 0
      ? source
      : concat(
          source.pipe(take(1)),
          throwError(() => new Error('once')),
        ),
  );
};

const BETWEEN: Record<string, Between> = {
  share: share(),
  shareReplay: shareReplay(1),
  auditTime: auditTime(1),
  observeOn: observeOn(asyncScheduler),
  filter: filter((state, i) => i % 3 === 2 || state.isFinal),
  last: last(),
  take: take(20),
  retry: (source) => source.pipe(failingOnce, retry(1)),
  repeat: repeat(2),
};

describe.each(QUERIES)('%s', (_, first, second) => {
  // A limit chooses the file's order, but cannot do so through an RxJS operator.
  const half = sales(20, { order: 'file' }).pipe(first);

  it('has the same states with a tap in between', async () => {
    const [whole, split] = await Promise.all(
      [half, half.pipe(tap(noop))].map((edf) => statesOf(second(edf))),
    );
    expect(split.map(summaryOf)).toEqual(whole.map(summaryOf));
    expect(split[0].schema).toEqual(whole[0].schema);
  });

  it.each(Object.entries(BETWEEN))('has the same answer with %s in between', async (_, between) => {
    const final = (await statesOf(half.pipe(between, second))).at(-1);
    expect(final?.isFinal).toBe(true);
    expect(final?.rows()).toEqual(await finalRows(half.pipe(second)));
  });
});

describe('a switchMap upstream', () => {
  const total = aggregate({ total: col('x').sum() });

  async function answersTo(inputs: Edf<object>[]): Promise<unknown[]> {
    const chosen = new Subject<Edf<object>>();
    const states = statesOf(
      chosen.pipe(
        switchMap((edf) => edf),
        total,
      ),
    );
    for (const input of inputs) {
      chosen.next(input);
      await turns();
    }
    chosen.complete();
    return (await states).map((state) => [
      state.version,
      state.schema[0].type.kind,
      state.rows()[0].total,
    ]);
  }

  it('starts afresh for another query, whether or not the schema is the same', async () => {
    const inputs = [[{ x: 1 }], [{ x: 2 }], [{ y: 'a', x: 0.5 }], [{ x: 4 }]];
    expect(await answersTo(inputs.map((rows) => fromRows<object>(rows)))).toEqual([
      [1, 'integer', 1],
      [2, 'integer', 2],
      [3, 'float', 0.5],
      [4, 'integer', 4],
    ]);
  });

  it('keeps nothing of a query that it left midway', async () => {
    const rows = sales(10).pipe(select({ x: 1 }));
    expect(await finalRows(concat(rows.pipe(take(5)), fromRows([{ x: 3 }])).pipe(total))).toEqual([
      { total: 3 },
    ]);
  });

  it('fails if a later query lacks a column', async () => {
    const inputs = concat(fromRows<object>([{ x: 1 }]), fromRows<object>([{ y: 1 }]));
    expect(await errorOf(inputs.pipe(total))).toMatchObject({ code: 'UNKNOWN_COLUMN' });
  });
});

it('scans once for all who share an edf', async () => {
  const scheduler = spyScheduler();
  const shared = sales(10, { scheduler }).pipe(share());
  const [few, count] = await Promise.all([
    finalRows(shared.pipe(limit(3))),
    finalRows(shared.pipe(aggregate({ n: rowCount() }))),
  ]);
  expect([few.length, count, scheduler.tasks.started]).toEqual([3, [{ n: 100 }], 10]);
});

describe('errors', () => {
  const all = where(col('id').ge(0));

  it.each([new RangeError('mine'), 'text', undefined])(
    "pass unchanged if they are the user's: %p",
    async (error) => {
      const fail = (): never => {
        throw error;
      };
      expect(await errorOf(sales().pipe(all, tap(fail), all, tap(noop), all))).toBe(error);
    },
  );

  it.each([
    ['in a task', sales()],
    ['behind an RxJS operator', sales().pipe(tap(noop))],
  ])('are BallparkErrors if a value is bad %s', async (_, source) => {
    const error = await errorOf(
      source.pipe(derive({ n: col('shop').cast('int32') }), tap(noop), all),
    );
    expect(error).toBeInstanceOf(BallparkError);
    expect(error).toMatchObject({ name: 'BallparkError', code: 'INVALID_VALUE' });
  });

  it.each([
    ['copies of states', sales().pipe(map((state) => ({ ...state })))],
    ['rows', sales().pipe(map((state) => state.rows()))],
    ['null', of(null)],
  ])('say so if an operator is given %s', async (_, source) => {
    expect(await errorOf(limit(1)(source as never))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining('takes the states of an edf'),
    });
  });
});

it('exports no name that RxJS does', () => {
  expect(Object.keys(ballpark)).toContain('where');
  expect(Object.keys(ballpark).filter((name) => name in rxjs)).toEqual([]);
});
