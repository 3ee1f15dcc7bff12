import { describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  explain,
  finalState,
  fromEvents,
  fromRows,
  join,
  limit,
  orderBy,
  readParquet,
  rowCount,
  select,
  sql,
  union,
  untilError,
  watch,
  where,
  withOptions,
  type Edf,
  type State,
} from 'ballpark';
import fc from 'fast-check';
import {
  EMPTY,
  from,
  map,
  mergeMap,
  NEVER,
  Observable,
  of,
  range,
  share,
  Subject,
  take,
  takeLast,
  tap,
  windowTime,
} from 'rxjs';
import { marbles } from '../support/marbles.js';
import { outputOf } from '../support/program.js';
import { errorOf, finalRows, statesOf } from '../support/states.js';
import { useWorkspace } from './support.js';

const workspace = await useWorkspace();
const shops = await workspace.duckDbFile(
  'shops.parquet',
  `SELECT i AS shop, 'city ' || i % 2 AS city FROM range(4) t(i)`,
);
const history = await workspace.duckDbFile(
  'history.parquet',
  'SELECT i % 4 AS shop, 1 AS amount FROM range(1000) t(i)',
);

const EVERY = withOptions({ pace: 0 });
const total = aggregate({ n: rowCount(), sum: col('amount').sum() });
const orders = (length: number) =>
  Array.from({ length }, (_, i) => ({ shop: i % 4, amount: (i * 7919) % 100 }));
const VALUES = { a: { amount: 1 }, b: { amount: 2 }, c: { amount: 4 } };
const sums = (events: Observable<object>, options = {}) =>
  fromEvents(events, options).pipe(
    total,
    EVERY,
    map((state) => `${state.rows()[0].sum}${state.isFinal ? '!' : ''}`),
  );

/** Resolves with the first state that passes, and leaves the run going. */
function following(edf: Edf<object>) {
  const run = watch(edf);
  const until = async (passes: (state: State<object>) => boolean) => {
    for (;;) {
      const state = run.get();
      if (state && passes(state)) return state;
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
  };
  const untilRows = (rows: object[]) =>
    until((state) => JSON.stringify(state.rows()) === JSON.stringify(rows));
  return { run, until, untilRows };
}

describe('over its life', () => {
  test('a batch goes when it is full', () =>
    marbles(({ hot, expectObservable }) => {
      expectObservable(sums(hot('-a-b-c---|', VALUES), { batchRows: 2 })).toBe('---x-----(yz|)', {
        x: '3',
        y: '7',
        z: '7!',
      });
    }));

  test('a batch goes when its first event has waited', () =>
    marbles(({ hot, expectObservable }) => {
      expectObservable(sums(hot('-ab-----c-----|', VALUES), { batchMs: 3 })).toBe(
        '----x------y--(z|)',
        { x: '3', y: '7', z: '7!' },
      );
    }));

  test('an empty stream has the columns that are asked of it', () =>
    marbles(({ cold, expectObservable }) => {
      expectObservable(sums(cold('--|'))).toBe('--(x|)', { x: 'null!' });
    }));

  test('a silent stream gives nothing', () =>
    marbles(({ expectObservable }) => expectObservable(sums(NEVER)).toBe('')));

  test.each(['-a-b#', '----#'])('its own error passes unchanged, after its events: %s', (diagram) =>
    marbles(({ hot, expectObservable }) => {
      const expected = diagram.includes('a') ? '----(x#)' : '----#';
      expectObservable(sums(hot(diagram, VALUES, 'lost'))).toBe(expected, { x: '3' }, 'lost');
    }),
  );

  test('unsubscribing reaches the stream', () =>
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const events = hot('-a-b-c', VALUES);
      expectObservable(sums(events, { batchRows: 1 }), '----!').toBe('-x-y', { x: '1', y: '3' });
      expectSubscriptions(events.subscriptions).toBe('^---!');
    }));

  test('windowTime gives an exact answer for each window, also an empty one', () =>
    marbles(({ hot, expectObservable }) => {
      const windows = hot('-a-b--------c-|', VALUES).pipe(
        windowTime(5),
        mergeMap((window) => sums(window).pipe(takeLast(1))),
      );
      expectObservable(windows).toBe('-----x----y---(z|)', { x: '3!', y: 'null!', z: '4!' });
    }));

  test.each([
    ['take', (edf: Edf) => edf.pipe(total, take(1))],
    ['limit', (edf: Edf) => edf.pipe(limit(5))],
  ])('%s stops a synchronous stream that has no end', async (_, end) => {
    let sent = 0;
    const events = range(0, Infinity).pipe(map(() => ({ amount: ++sent })));
    await statesOf(end(fromEvents(events, { batchRows: 10 })) as Edf);
    expect(sent).toBe(10);
  });

  test('a subscriber may send further events', async () => {
    const events = new Subject<{ amount: number }>();
    const seen: unknown[] = [];
    sums(events, { batchRows: 1 }).subscribe((sum) => {
      if (seen.push(sum) < 3) events.next({ amount: 1 });
      else events.complete();
    });
    events.next({ amount: 1 });
    expect(seen).toEqual(['1', '2', '3', '3!']);
  });
});

describe('values', () => {
  test('without expectedRows they are those so far', async () => {
    const states = await statesOf(
      fromEvents(orders(300), { batchRows: 100 }).pipe(aggregate({ n: rowCount() }), EVERY),
    );
    expect(
      states.map((state) => [state.progress, state.rows()[0].n, state.intervals()[0].n]),
    ).toEqual([
      [null, 100, null],
      [null, 200, null],
      [null, 300, null],
      [1, 300, [300, 300]],
    ]);
    expect(states[0].warnings).toEqual([]);
  });

  test('with expectedRows they are estimates, whose intervals hold', async () => {
    const rows = orders(20_000);
    const truth = rows.reduce((sum, { amount }) => sum + amount, 0);
    const states = await statesOf(
      fromEvents(rows, { expectedRows: rows.length }).pipe(total, EVERY),
    );
    const tenth = states[9];
    expect(tenth.progress).toBe(0.1);
    expect(tenth.rows()[0].n).toBe(20_000);
    const [low, high] = tenth.intervals()[0].sum!;
    expect([low < truth, truth < high, high - low < truth / 5]).toEqual([true, true, true]);
    expect(tenth.warnings.join()).toContain('assume that the order does not matter');
    const stopped = (
      await statesOf(
        fromEvents(rows, { expectedRows: rows.length }).pipe(total, untilError(0.2), EVERY),
      )
    ).at(-1);
    expect(stopped?.progress).toBeLessThan(1);
  });

  test.each([50, 500])('a wrong expectedRows of %d still ends exactly', async (expectedRows) => {
    const states = await statesOf(
      fromEvents(orders(200), { expectedRows, batchRows: 20 }).pipe(total, EVERY),
    );
    expect(states.at(-1)?.rows()[0].n).toBe(200);
    const progress = states.map((state) => state.progress as number);
    expect(progress).toEqual([...progress].sort((a, b) => a - b));
    if (expectedRows === 500) return;
    expect(states.at(-2)?.intervals()).toEqual([{ n: null, sum: null }]);
    expect(states.at(-2)?.warnings.join()).toContain('than the 50 expected');
  });

  test('any batching gives the answer of fromRows', () => {
    const event = fc.record(
      {
        k: fc.constantFrom('a', 'b', null),
        v: fc.option(fc.integer({ min: -99, max: 99 }).map((n) => n / 4)),
      },
      { requiredKeys: [] },
    );
    const query = (edf: Edf<object>) =>
      finalRows(
        (edf as Edf).pipe(
          aggregate({ n: rowCount(), v: col('v').sum() }, { by: ['k'] }),
          orderBy('k'),
        ),
      );
    return fc.assert(
      fc.asyncProperty(
        fc.array(event, { maxLength: 30 }),
        fc.integer({ min: 1, max: 8 }),
        async (rest, batchRows) => {
          const rows = [{ k: null, v: null }, ...rest];
          expect(await query(fromEvents(rows, { batchRows }))).toEqual(await query(fromRows(rows)));
        },
      ),
      { seed: 1, numRuns: 40 },
    );
  });

  test('an object that is sent again and again counts as it was', async () => {
    const event = { amount: 0 };
    const events = range(1, 3).pipe(map((amount) => Object.assign(event, { amount })));
    expect(await finalRows(fromEvents(events))).toEqual([
      { amount: 1 },
      { amount: 2 },
      { amount: 3 },
    ]);
  });
});

describe('types', () => {
  const after = (count: number, first: object, last: object) =>
    range(0, count + 1).pipe(map((i) => (i < count ? first : last)));

  test('a fraction may come at any time', async () => {
    const state = await finalState(
      fromEvents(after(70_000, { amount: 1 }, { amount: 0.5 })).pipe(total),
    );
    expect([state.rows(), state.warnings]).toEqual([[{ n: 70_001, sum: 70_000.5 }], []]);
  });

  test('large integers are not rounded', async () => {
    const rows = [{ id: 1 }, { id: 2n ** 53n + 1n }];
    expect(await finalRows(fromEvents<{ id: number | bigint }>(rows, { batchRows: 1 }))).toEqual(
      rows,
    );
  });

  test('a new member widens the schema, as a new version', async () => {
    const states = await statesOf(
      fromEvents<object>([{ a: 1 }, { a: 2, b: 'x' }], { batchRows: 1 }).pipe(EVERY),
    );
    const last = states.at(-1)!;
    expect(last.rows()).toEqual([
      { a: 1, b: null },
      { a: 2, b: 'x' },
    ]);
    expect(last.version).toBeGreaterThan(states[0].version);
    expect(last.warnings.join()).toContain('"b" as string');
  });

  test('too late to start again, a new member is reported', async () => {
    const state = await finalState(
      fromEvents(after(70_000, { amount: 1 }, { amount: 1, late: 1 })).pipe(total),
    );
    expect(state.rows()[0].n).toBe(70_001);
    expect(state.warnings.join()).toMatch(/"late" is left out.*Declare it in types/);
  });

  test('too late to start again, a wider type is an error, unless it was declared', async () => {
    const events = after(70_000, { amount: null }, { amount: 3 });
    expect(await errorOf(fromEvents(events).pipe(total))).toMatchObject({
      code: 'SCHEMA_MISMATCH',
      message: expect.stringContaining('Declare it in types'),
    });
    expect(await finalRows(fromEvents(events, { types: { amount: 'int32' } }).pipe(total))).toEqual(
      [{ n: 70_001, sum: 3 }],
    );
  });

  test('a member that no column can hold fails only a query that reads it', async () => {
    const events = [
      { amount: 1, extra: 1 },
      { amount: 2, extra: 'two' },
    ];
    expect(await finalRows(fromEvents(events).pipe(total))).toEqual([{ n: 2, sum: 3 }]);
    expect(await errorOf(fromEvents(events))).toMatchObject({
      code: 'INVALID_VALUE',
      message: expect.stringContaining('In event 2, "extra"'),
    });
  });

  test.each<[string, Edf<object>]>([
    ['event 2 is 7', fromEvents(of({ a: 1 }, 7 as never))],
    ['takes an Observable', fromEvents('text' as never)],
    ['takes an Observable', fromEvents({} as never)],
    ['"batchRows"', fromEvents(EMPTY, { batchRow: 1 } as never)],
    ['batchMs must', fromEvents(EMPTY, { batchMs: -1 })],
    ['expectedRows must', fromEvents(EMPTY, { expectedRows: 0.5 })],
    ['Did you mean "amount"', (fromEvents(orders(1)) as Edf).pipe(select('amout'))],
  ])('a mistake is named: %s', async (words, edf) => {
    expect(await errorOf(edf)).toMatchObject({
      name: 'BallparkError',
      message: expect.stringContaining(words),
    });
  });
});

describe('with other inputs', () => {
  const byCity = aggregate({ sum: col('amount').sum() }, { by: ['city'] });
  const joins: [string, (events: Edf) => Edf<object>][] = [
    [
      'on the left',
      (events) => events.pipe(join(readParquet(shops), { on: 'shop' }), byCity, orderBy('city')),
    ],
    [
      'on the right',
      (events) => readParquet(shops).pipe(join(events, { on: 'shop' }), byCity, orderBy('city')),
    ],
    [
      'on the right, as written',
      (events) =>
        readParquet(shops).pipe(
          join(events, { on: 'shop' }),
          byCity,
          orderBy('city'),
          withOptions({ optimizer: 'off' }),
        ),
    ],
    [
      'behind an RxJS operator',
      (events) =>
        readParquet(shops).pipe(
          join(events.pipe(share()), { on: 'shop' }),
          byCity,
          orderBy('city'),
        ),
    ],
    [
      'in SQL',
      (events) =>
        sql(
          'SELECT city, sum(amount) AS sum FROM shops JOIN events USING (shop) GROUP BY 1 ORDER BY 1',
          { tables: { events, shops: readParquet(shops) } },
        ),
    ],
  ];

  test.each(joins)(
    'a join has rows while the stream is open, and misses no event: %s',
    async (_, query) => {
      const events = new Subject<Record<string, unknown>>();
      const { run, untilRows } = following(query(fromEvents(events, { batchMs: 1 })));
      events.next({ shop: 0, amount: 5 });
      await untilRows([{ city: 'city 0', sum: 5 }]);
      events.next({ shop: 3, amount: 2 });
      const state = await untilRows([
        { city: 'city 0', sum: 5 },
        { city: 'city 1', sum: 2 },
      ]);
      expect([state.isFinal, state.progress]).toEqual([false, null]);
      events.complete();
      expect((await run.getFinal()).rows()).toEqual(state.rows());
    },
  );

  test.each([0, 1, 4])('the events stream past the file, and are not kept: %d', async (i) => {
    const plan = await explain(joins[i][1](fromEvents(orders(4))));
    expect(plan).toContain('the right side is read whole');
    expect(plan.indexOf('scan events')).toBeLessThan(plan.indexOf('shops.parquet'));
  });

  test.each<[string, (events: Edf) => Edf<object>]>([
    ['history first', (events) => readParquet(history).pipe(union(events), total)],
    ['events first', (events) => events.pipe(union(readParquet(history)), total)],
    [
      'in SQL',
      (events) =>
        sql(
          'SELECT count(*) AS n, sum(amount) AS sum FROM (SELECT amount FROM history UNION ALL SELECT amount FROM events)',
          { tables: { events, history: readParquet(history) } },
        ),
    ],
  ])('history shows before the first event: %s', async (_, query) => {
    const events = new Subject<Record<string, unknown>>();
    const { run, untilRows } = following(query(fromEvents(events, { batchMs: 1 })));
    await untilRows([{ n: 1000, sum: 1000 }]);
    events.next({ shop: 1, amount: 0.5 });
    const state = await untilRows([{ n: 1001, sum: 1000.5 }]);
    expect([state.progress, state.warnings]).toEqual([null, []]);
    run.stop();
    expect(events.observed).toBe(false);
  });

  test('a union by position waits for the columns of the first event', async () => {
    const events = new Subject<object>();
    const final = finalRows(
      sql('SELECT count(*) AS n FROM (FROM history UNION ALL FROM events)', {
        tables: { events: fromEvents(events, { batchMs: 1 }), history: readParquet(history) },
      }),
    );
    await new Promise((resolve) => setTimeout(resolve, 100));
    events.next({ shop: 1, amount: 2 });
    events.complete();
    expect(await final).toEqual([{ n: 1001 }]);
  });

  test('history and expected events are each scaled by their own share', async () => {
    const events = new Subject<object>();
    const { run, until } = following(
      readParquet(history).pipe(
        union(fromEvents(events, { expectedRows: 100, batchRows: 10 })),
        total,
      ),
    );
    for (let i = 0; i < 10; i++) events.next({ shop: 0, amount: 50 });
    expect((await until(({ progress }) => progress! > 0.9)).rows()).toEqual([
      { n: 1100, sum: 6000 },
    ]);
    run.stop();
  });

  test('a stream that a query reads twice is subscribed to once', async () => {
    let subscriptions = 0;
    const events = fromEvents(from(orders(100)).pipe(tap({ subscribe: () => subscriptions++ })), {
      batchRows: 7,
    });
    const text = 'SELECT count(*) AS n FROM e WHERE amount > (SELECT avg(amount) FROM e)';
    expect(await finalRows(sql(text, { tables: { e: events } }))).toEqual(
      await finalRows(sql(text, { tables: { e: fromRows(orders(100)) } })),
    );
    expect(subscriptions).toBe(1);
  });

  test('SQL lets go of a stream that it does not read', async () => {
    const events = new Subject<object>();
    const { run, until } = following(
      sql('SELECT 1 AS events FROM other', {
        tables: {
          events: fromEvents(events),
          other: fromEvents(new Observable<object>((each) => each.next({ a: 1 })), {
            batchRows: 1,
          }),
        },
      }),
    );
    await until(() => true);
    expect(events.observed).toBe(false);
    run.stop();
  });

  test('a filter hands on each event once', async () => {
    const state = await finalState(
      fromEvents(orders(100), { batchRows: 10 }).pipe(where(col('shop').eq(1))),
    );
    expect([state.version, state.partials.length, state.numRows]).toEqual([1, 10, 25]);
  });
});

test.each([
  ['alone', 'events'],
  ['joined to a file', `events.pipe(join(readParquet(${JSON.stringify(shops)}), { on: 'shop' }))`],
  ['after history', `readParquet(${JSON.stringify(history)}).pipe(union(events))`],
])('an aggregate keeps its groups, and not its events: %s', async (_, input) => {
  const growth = await outputOf(`
    import { aggregate, col, fromEvents, join, readParquet, union } from 'ballpark';
    import { Subject } from 'rxjs';
    import { setFlagsFromString } from 'node:v8';
    import { runInNewContext } from 'node:vm';
    setFlagsFromString('--expose-gc');
    const gc = runInNewContext('gc');
    const source = new Subject();
    const events = fromEvents(source, { batchRows: 200 });
    const run = ${input}.pipe(aggregate({ sum: col('amount').sum() }, { by: ['shop'] })).subscribe();
    const usedAfter = async (count) => {
      for (let i = 0; i < count; i++) {
        source.next({ shop: i % 4, amount: i });
        if (i % 5000 === 0) await new Promise(setImmediate);
      }
      gc();
      await new Promise(setImmediate);
      gc();
      return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
    };
    const before = await usedAfter(150_000);
    console.log((await usedAfter(900_000)) - before);
    run.unsubscribe();`);
  // Less than one number for each four events, of which there are enough to dwarf newly compiled code.
  expect(growth).toBeLessThan(1_800_000);
});
