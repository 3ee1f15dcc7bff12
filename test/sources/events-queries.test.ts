import { describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  explain,
  finalState,
  fromEvents,
  fromRows,
  join,
  readParquet,
  rowCount,
  sql,
  watch,
  within,
  withOptions,
  type Edf,
} from 'ballpark';
import { EMPTY, map, NEVER, range, share, Subject, type ObservableInput } from 'rxjs';
import { marbles } from '../support/marbles.js';
import { outputOf } from '../support/program.js';
import { errorOf, finalRows } from '../support/states.js';
import { sqlString, useWorkspace } from './support.js';

const workspace = await useWorkspace();
const SHOPS = `SELECT k, 'shop ' || k AS name FROM (VALUES (1), (2), (3), (7)) t(k)`;
const shops = await workspace.duckDbFile('shops.parquet', SHOPS);

const eventAt = (id: number) => ({ id, k: id % 5, v: (id * 37) % 100, o: { x: id % 2 } });
const eventsSql = (count: number) =>
  `SELECT id, id % 5 AS k, id * 37 % 100 AS v, {x: id % 2} AS o FROM range(${count}) t(id)`;
const sorted = (rows: readonly object[]) =>
  rows.map((row) => Object.values(row).map(String).join()).sort();
const duckDb = async (text: string, count: number) =>
  sorted(
    await workspace.query(
      `WITH e AS (${eventsSql(count)}), d AS (FROM ${sqlString(shops)}) FROM (${text})`,
    ),
  );
const over = (text: string, events: ObservableInput<object>): Edf =>
  sql(text, {
    tables: { e: fromEvents(events, { batchRows: 3, batchMs: 1 }), d: readParquet(shops) },
  });

const WITH_A_FILE = [
  'SELECT name FROM d WHERE EXISTS (FROM e WHERE e.k = d.k AND v > 50)',
  'SELECT count(*) FROM (SELECT k FROM d UNION ALL SELECT k FROM e WHERE v > 50)',
  'SELECT name FROM d WHERE k NOT IN (SELECT k FROM e)',
  'SELECT name, sum(v) FROM d LEFT JOIN e USING (k) GROUP BY 1',
  'SELECT name, id FROM e FULL JOIN d USING (k) ORDER BY id DESC NULLS FIRST, name LIMIT 3',
  'SELECT name, n FROM d FULL JOIN (SELECT k, count(*) AS n FROM e GROUP BY k) USING (k)',
  'SELECT name, (SELECT max(k) FROM e) FROM d',
  'SELECT name, sum(v) AS v FROM d JOIN e USING (k) WHERE v > 0 GROUP BY 1',
  'SELECT sum(o.x) FROM e, d',
  'SELECT k, count(DISTINCT v), median(v) FROM (SELECT k, v FROM e UNION ALL SELECT max(k), 1 FROM d) GROUP BY k',
  'WITH t AS (FROM e JOIN d USING (k)) SELECT (SELECT count(*) FROM t), (SELECT sum(v) FROM t)',
  'SELECT DISTINCT ON (name) name, id FROM e JOIN d USING (k) ORDER BY name, id DESC',
];

describe('states are the answer for the events so far', () => {
  test.each(WITH_A_FILE)('from silence to the end: %s', async (text) => {
    const events = new Subject<object>();
    const run = watch(over(text, events).pipe(withOptions({ pace: 0 })));
    while (!run.get()) await new Promise((resolve) => setTimeout(resolve, 2));
    let sent = 0;
    for (const count of [0, 3, 600]) {
      while (sent < count) events.next(eventAt(sent++));
      const expected = await duckDb(text, count);
      // A run that starts again reads its file again.
      for (let i = 0; i < 400 && `${sorted(run.get()!.rows())}` !== `${expected}`; i++)
        await new Promise((resolve) => setTimeout(resolve, 5));
      expect([sorted(run.get()!.rows()), run.isFinal]).toEqual([expected, false]);
    }
    events.complete();
    expect(sorted((await run.getFinal()).rows())).toEqual(await duckDb(text, sent));
  });

  test.each([...WITH_A_FILE, 'SELECT sum(v) AS v, avg(v) FROM e WHERE v > 0'])(
    'of an empty window: %s',
    async (text) =>
      expect(sorted(await finalRows(over(text, EMPTY)))).toEqual(await duckDb(text, 0)),
  );
});

describe('a silent stream', () => {
  const total = aggregate({ n: rowCount(), sum: col('v').sum() });
  const counts = map((state: { rows(): object[] }) => sorted(state.rows())[0]);

  test.each<[string, (events: Edf) => Edf<object>]>([
    ['after', (events) => events.pipe(total, within(5))],
    ['before', (events) => events.pipe(within(5), total)],
  ])('does not hold up a deadline %s the aggregate', (_, query) =>
    marbles(({ expectObservable }) => {
      const states = query(fromEvents(NEVER, { batchMs: 1 }));
      expectObservable(states.pipe(counts)).toBe('7ms (x|)', { x: '0,null' });
    }),
  );

  test('does not hold up explain', async () => {
    expect(await explain(fromEvents(NEVER, { batchMs: 1 }).pipe(total))).toContain('scan events');
  });

  test('has any column behind an RxJS operator too', async () => {
    const events = new Subject<Record<string, unknown>>();
    const joined = fromEvents(events, { batchMs: 1 }).pipe(join(fromRows([{ k: 1 }]), { on: 'k' }));
    const run = watch((joined as Edf).pipe(share(), total));
    while (!run.get()) await new Promise((resolve) => setTimeout(resolve, 2));
    events.next({ k: 1, v: 2 });
    events.complete();
    expect((await run.getFinal()).rows()).toEqual([{ n: 1, sum: 2 }]);
  });
});

test('a column that the first batch lacks comes with advice', async () => {
  expect((await errorOf(over('SELECT late FROM e', [{ a: 1 }]))).message).toContain(
    'Declare any others in types',
  );
});

test.each(['max(z) AS z', 'sum(k) AS z, avg(z)'])(
  'an alias does not hide that a column is missing: %s',
  async (list) => {
    expect(await errorOf(over(`SELECT ${list} FROM d`, EMPTY))).toMatchObject({
      code: 'UNKNOWN_COLUMN',
    });
  },
);

test('objects that serve as maps fail only a query that reads them', async () => {
  const events = fromEvents(range(0, 20_000).pipe(map((i) => ({ tags: { [`tag ${i}`]: 1 } }))));
  expect((await finalState(events.pipe(aggregate({ n: rowCount() })))).rows()).toEqual([
    { n: 20_000 },
  ]);
  expect((await errorOf(events)).message).toContain('more than 2048 different members');
});

test('memory does not grow with the events', async () => {
  const growth = await outputOf(`
    import { fromEvents, readParquet, sql } from 'ballpark';
    import { Subject } from 'rxjs';
    import { setFlagsFromString } from 'node:v8';
    import { runInNewContext } from 'node:vm';
    setFlagsFromString('--expose-gc');
    const gc = runInNewContext('gc');
    const source = new Subject();
    const tables = { e: fromEvents(source, { batchRows: 250 }), d: readParquet(${JSON.stringify(shops)}) };
    const texts = ${JSON.stringify([2, 3, 4, 9, 10, 11].map((i) => WITH_A_FILE[i]))};
    const runs = texts.map((text) => sql(text, { tables }).subscribe());
    const usedAfter = async (count) => {
      for (let id = 0; id < count; id++) {
        source.next({ id: ++sent, k: id % 5, v: id % 100 });
        if (id % 5000 === 0) await new Promise((resolve) => setTimeout(resolve, 5));
      }
      gc();
      await new Promise(setImmediate);
      gc();
      return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
    };
    let sent = 0;
    const before = await usedAfter(150_000);
    console.log((await usedAfter(150_000)) - before);
    for (const run of runs) run.unsubscribe();`);
  // Less than one number for each event, over all of the queries.
  expect(growth).toBeLessThan(1_200_000);
});
