import { describe, expect, test } from '@jest/globals';
import { defer, NEVER, noop, shareReplay, Subject, tap, throwError } from 'rxjs';
import {
  aggregate,
  col,
  explain,
  inlineScheduler,
  join,
  limit,
  rowCount,
  select,
  union,
  where,
  withOptions,
  workerPool,
  type Edf,
  type State,
} from 'ballpark';
import { expectRows, finalOf, rowsOf, statesOf } from '../sources/support.js';
import { sales } from '../support/sales.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { errorOf, summaryOf, turns } from '../support/states.js';
import { recordingScheduler, stepsIn, table } from './support.js';

const facts = table(200, (i) => ({ a: i % 30, b: i % 40, v: Math.sin(i) }));
const [as, bs] = [table(30, (a) => ({ a })), table(40, (b) => ({ b }))];
const chained = facts.pipe(join(as, { on: 'a' }), join(bs, { on: 'b' }));
const perA = facts.pipe(aggregate({ total: col('v').sum(), n: rowCount() }, { by: ['a'] }));
const partitionRows = 10;

describe('a hash join', () => {
  test('builds each table once, for all tasks', async () => {
    const scheduler = recordingScheduler();
    expect(await rowsOf(chained, { scheduler, partitionRows })).toHaveLength(200);
    expect(scheduler.seen).toHaveLength(20 + 3 + 4);
    const probes = stepsIn(scheduler.seen).filter(({ kind }) => kind === 'join');
    expect([probes.length, new Set(probes.map((step) => step.table)).size]).toEqual([40, 2]);
  });

  test('builds chained tables side by side, and stops them all on unsubscribing', async () => {
    const scheduler = spyScheduler(inlineScheduler, () => NEVER);
    const subscription = chained.pipe(withOptions({ scheduler })).subscribe();
    await turns();
    expect(scheduler.tasks).toEqual({ started: 2, open: 2 });
    subscription.unsubscribe();
    await turns();
    expect(scheduler.tasks).toEqual({ started: 2, open: 0 });
  });

  test('stops probing once a limit is full', async () => {
    const scheduler = spyScheduler();
    expect(await rowsOf(chained.pipe(limit(5)), { scheduler, partitionRows })).toHaveLength(5);
    expect(scheduler.tasks.started).toBeLessThan(12);
  });
});

test('a merge join builds no table, and equals the hash join', async () => {
  const query = (options: { clusteredBy?: 'k' }): Edf =>
    table(200, (i) => ({ k: Math.floor(i / 3), i }), options).pipe(
      join(
        table(150, (j) => ({ k: Math.floor(j / 4) * 2, j }), options),
        { on: 'k', how: 'left' },
      ),
      withOptions({ partitionRows }),
    );
  const [merged, hashed] = [query({ clusteredBy: 'k' }), query({})];
  expect(await explain(merged)).toContain('merge join');
  expect(await explain(hashed)).toContain('hash join');
  const scheduler = recordingScheduler();
  expectRows(await rowsOf(merged, { scheduler, order: 'random' }), await rowsOf(hashed), false);
  const steps = stepsIn(scheduler.seen);
  expect(steps.filter(({ kind }) => kind === 'mergeJoin')).toHaveLength(20);
  expect(steps.filter((step) => step.table)).toEqual([]);
});

test('a merge join computes nothing from part of a right group', async () => {
  // Each group adds up to 4, but its first rows to less than 0. The left side lacks the odd keys.
  const roots = table(900, (j) => ({ k: Math.floor(j / 3) + 1, x: j % 3 < 2 ? -1 : 6 }), {
    clusteredBy: 'k',
  }).pipe(
    aggregate({ sum: col('x').sum() }, { by: ['k'] }),
    select('k', { root: col('sum').sqrt() }),
  );
  const query = table(150, (i) => ({ k: 2 * i }), { clusteredBy: 'k' }).pipe(
    join(roots, { on: 'k', how: 'left' }),
    withOptions({ partitionRows, optimizer: 'off' }),
  );
  expect(await explain(query)).toContain('merge join');
  expect((await rowsOf(query)).map(({ root }) => root)).toEqual([null, ...new Array(149).fill(2)]);
});

describe('an edf used twice', () => {
  const overall = (input: Edf): Edf => input.pipe(aggregate({ all: col('n').sum() }));
  const DIAMONDS: [string, (input: Edf) => Edf][] = [
    ['a self-join', (input) => input.pipe(join(input, { on: 'a' }))],
    ['a join with its total', (input) => input.pipe(join(overall(input), { how: 'cross' }))],
    ['a union', (input) => input.pipe(union(input, input.pipe(where(col('n').gt(6)))))],
  ];

  test.each(DIAMONDS)('runs once in %s', async (_, diamond) => {
    const scheduler = recordingScheduler();
    await finalOf(diamond(perA), { scheduler, partitionRows });
    expect(stepsIn(scheduler.seen).filter(({ kind }) => kind === 'partialAggregate')).toHaveLength(
      20,
    );

    let subscriptions = 0;
    await finalOf(diamond(defer(() => (subscriptions++, perA))));
    expect(subscriptions).toBe(1);
  });

  test.each<[string, Edf]>([
    ['in one plan', perA],
    ['behind an RxJS operator', perA.pipe(withOptions({ partitionRows, pace: 0 }), tap(noop))],
  ])('shows the same instant on both sides, %s', async (_, input) => {
    const states = await statesOf(input.pipe(join(input, { on: 'a', how: 'full' })), {
      partitionRows,
    });
    expect(states.map((state) => state.isFinal)).toEqual([...Array(19).fill(false), true]);
    for (const row of states.flatMap((state) => state.rows()))
      expect(row.total_right).toBe(row.total);
  });

  test('is read in full by one user though a limit ends the other', async () => {
    const query = chained.pipe(limit(3), union(chained), aggregate({ n: rowCount() }));
    expect(await rowsOf(query, { partitionRows })).toEqual([{ n: 203 }]);
  });

  test('does not double the work with each diamond in a chain', async () => {
    let query: Edf = perA;
    for (let i = 0; i < 30; i++)
      query = query.pipe(join(overall(query), { how: 'cross' }), select('a', 'n'));
    const states = await statesOf(overall(query), { partitionRows: 50 });
    expect(states.map((state) => state.isFinal)).toEqual([false, false, false, true]);
    expect(states[3].rows()).toEqual([{ all: 200 }]);
  });

  test('can be both built and probed', async () => {
    const input = chained.pipe(select('a'));
    const query = input.pipe(
      union(as.pipe(join(input, { on: 'a', how: 'semi' }))),
      aggregate({ n: rowCount() }),
    );
    expect(await rowsOf(query, { partitionRows })).toEqual([{ n: 230 }]);
  });

  test('may be a finished replay', async () => {
    const cached = perA.pipe(shareReplay(1));
    await finalOf(cached);
    const query = cached.pipe(join(cached, { on: 'a' }), aggregate({ n: col('n').sum() }));
    expect(await rowsOf(query)).toEqual([{ n: 200 }]);
  });
});

const shops = sales(8).pipe(aggregate({ mean: col('amount').avg() }, { by: ['shop'] }));
const totalOf = (column: string) => aggregate({ total: col(column).sum() });
const SHAPES: [string, Edf][] = [
  ['chained joins', chained.pipe(totalOf('v'))],
  ['a full join', facts.pipe(join(bs, { on: { a: 'b' }, how: 'full' }), totalOf('v'))],
  ['a join with an estimate', sales(12).pipe(join(shops, { on: 'shop' }), totalOf('mean'))],
  ['a union', facts.pipe(select('v'), union(perA.pipe(select({ v: col('total') }))), totalOf('v'))],
  ['a union with a build', facts.pipe(union(chained), totalOf('v'))],
  [
    'two builds side by side',
    chained.pipe(
      join(facts.pipe(join(bs, { on: 'b' }), totalOf('v')), { how: 'cross' }),
      totalOf('total'),
    ),
  ],
];

describe.each(SHAPES)('%s', (_, query) => {
  test('gives the same states with any number of workers', async () => {
    const options = { partitionRows, order: 'random', seed: 5 } as const;
    const inline = (await statesOf(query, options)).map(summaryOf);
    expect(inline.length).toBeGreaterThan(5);
    const scheduler = workerPool({ size: 3 });
    const states = await statesOf(query, { ...options, scheduler }).finally(() =>
      scheduler.close(),
    );
    expect(states.map(summaryOf)).toEqual(inline);
  });

  test.each([0, 5, 12])('fails, and stops all work, if task %d fails', async (failing) => {
    const scheduler = spyScheduler(inlineScheduler, (result, i) =>
      i === failing ? throwError(() => new Error('no disk')) : result,
    );
    const error = await errorOf(query.pipe(withOptions({ scheduler, partitionRows })));
    expect(error).toMatchObject({ message: expect.stringContaining('no disk') });
    const { started } = scheduler.tasks;
    await turns();
    expect(scheduler.tasks).toEqual({ started, open: 0 });
  });
});

test('a right side behind an RxJS operator is released on unsubscribing during its build', async () => {
  const [first] = await statesOf(as, { partitionRows });
  const [right, scheduler] = [new Subject<State<{ a: number }>>(), spyScheduler()];
  const subscription = facts.pipe(join(right, { on: 'a' }), withOptions({ scheduler })).subscribe();
  right.next(first);
  await turns();
  expect(right.observed).toBe(true);
  subscription.unsubscribe();
  expect([right.observed, scheduler.tasks.started]).toEqual([false, 0]);
});
