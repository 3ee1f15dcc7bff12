import { describe, expect, it } from '@jest/globals';
import { identity, map, range, tap } from 'rxjs';
import {
  aggregate,
  col,
  defineAggregate,
  deriveOver,
  fromEvents,
  fromRows,
  inlineScheduler,
  join,
  limit,
  orderBy,
  rank,
  readCsv,
  readParquet,
  rowCount,
  select,
  selectDistinct,
  sql,
  union,
  where,
  within,
  withOptions,
  writeCsv,
  writeParquet,
  type Edf,
  type RunOptions,
} from 'ballpark';
import { ballpark } from '../cli/support.js';
import { failureOf, finalOf, rowsOf, useSchedulers, useWorkspace } from '../sources/support.js';
import { errorOf } from '../support/states.js';

const MB = 1e6;
const ROWS = 400_000;
const workspace = await useWorkspace();
const schedulers = useSchedulers();

// `id` is unique, and in no order.
const path = await workspace.duckDbFile(
  'rows.parquet',
  `SELECT (range * 7919) % ${ROWS} AS id, range % 10 AS shop, range / 8 AS price, range // 200000 AS half,
     'note ' || range AS note, [range, range] AS pair FROM range(${ROWS})`,
  'ROW_GROUP_SIZE 20480',
);
const t = readParquet(path);
const u = readParquet(path).pipe(select({ key: col('id'), other: col('note') }));
const query = (text: string): Edf => sql(text, { tables: { t, u } });
const byId = t.pipe(aggregate({ n: rowCount() }, { by: ['id'] }));
const counted = aggregate({ rows: rowCount() });

async function messageOf(edf: Edf<unknown>, options: RunOptions): Promise<string> {
  const { code, message } = await failureOf(edf, options);
  expect({ code, message }).toMatchObject({ code: 'MEMORY_LIMIT' });
  return message;
}

/** The least limit under which a query ends, to within 2%. */
async function needOf(edf: Edf<unknown>): Promise<number> {
  let [low, high] = [MB / 4, 256 * MB];
  while (high > 1.02 * low) {
    const memoryLimit = Math.sqrt(low * high);
    await finalOf(edf, { memoryLimit }).then(
      () => (high = memoryLimit),
      () => (low = memoryLimit),
    );
  }
  return high;
}

const collected = defineAggregate({
  init: () => new Set<string>(),
  update: (notes, note: string) => notes.add(note),
  merge: (notes, others) => (others.forEach((note) => notes.add(note)), notes),
  estimate: (notes) => notes.size,
});

const PIPELINES: [name: string, edf: Edf<unknown>][] = [
  ['the aggregate by id', byId],
  ['the aggregate by note', t.pipe(aggregate({ n: rowCount() }, { by: ['note'] }))],
  ['the aggregate countDistinct(id)', t.pipe(aggregate({ n: col('id').countDistinct() }))],
  ['(price) by shop', t.pipe(aggregate({ m: col('price').median() }, { by: ['shop'] }))],
  ['the aggregate custom(note)', t.pipe(aggregate({ n: collected(col('note')) }))],
  ['the distinct values of id, shop', t.pipe(select('id', 'shop'), selectDistinct())],
  ['the inner join on', t.pipe(join(u, { on: { note: 'other' } }), counted)],
  ['the sort by price desc', t.pipe(orderBy(col('price').desc()))],
  [
    'the window rank() by shop',
    t.pipe(deriveOver({ r: rank() }, { by: ['shop'], orderBy: ['id'] })),
  ],
  ['the rows of limit 300000', t.pipe(limit(300_000))],
  ['the rows of the result', t],
  ['the rows of the result', t.pipe(select('pair'))],
  ['the rows of the result', t.pipe(union(t))],
  ['the aggregate by id', byId.pipe(within(1e6), counted)],
  [
    'through an RxJS operator',
    t.pipe(
      tap(() => undefined),
      counted,
    ),
  ],
];

const STATEMENTS: [name: string, text: string][] = [
  ['the aggregate by id', 'SELECT id, sum(price) FROM t GROUP BY id'],
  ['the aggregate by note', 'SELECT max(n) FROM (SELECT count(*) AS n FROM t GROUP BY note)'],
  ['the aggregate countDistinct(note) by shop', 'SELECT count(DISTINCT note) FROM t GROUP BY shop'],
  ['the aggregate list(note) by shop', 'SELECT list(note) FROM t GROUP BY shop'],
  ['the distinct values of note', 'SELECT DISTINCT note FROM t'],
  ['the right join on key = id', 'SELECT max(other) FROM t LEFT JOIN u ON id = key'],
  ['join on note = other', 'SELECT count(*) FROM t WHERE note IN (SELECT other FROM u)'],
  ['the sort by note', 'SELECT note FROM t ORDER BY note'],
  ['the window lag(note', 'SELECT lag(note) OVER (ORDER BY id) FROM t'],
  [
    'the aggregate by id',
    'WITH g AS (SELECT id, count(*) n FROM t GROUP BY id) SELECT max(n) FROM g UNION ALL SELECT min(id) FROM g',
  ],
  ['the rows of the result', 'SELECT * FROM t'],
];

describe.each(schedulers)('past the limit, %s', (_, scheduler) => {
  const options: RunOptions = { scheduler, memoryLimit: 3 * MB, order: 'random' };

  it.each(PIPELINES)('a pipeline names %s', async (name, edf) => {
    expect(await messageOf(edf, options)).toContain(name);
  });

  it.each(STATEMENTS)('SQL names %s', async (name, text) => {
    expect(await messageOf(query(text), { ...options, pace: undefined })).toContain(name);
  });

  it('another query carries on', async () => {
    const [message, rows] = await Promise.all([
      messageOf(byId, options),
      rowsOf(byId.pipe(counted), { scheduler }),
    ]);
    expect(message).toMatch(
      /^The query needs more than its memory limit of 3\.0 MB: [\d.]+ MB so far, with [\d.]+ MB for the aggregate by id\. Filter first, group by fewer or coarser keys, or raise `memoryLimit`\.$/,
    );
    expect(rows).toEqual([{ rows: ROWS }]);
  });

  it('a join that explodes is stopped before it lists its pairs', async () => {
    const exploding = query('SELECT a.id, b.price FROM t a JOIN t b USING (shop)');
    expect(await messageOf(exploding, { scheduler, memoryLimit: 500 * MB })).toMatch(
      /^One partition needs [\d.]+ GB for \d+ rows of the inner join on .*shop/,
    );
  });

  it('a join that repeats a long text is stopped before it copies it', async () => {
    const texts = fromRows(Array.from({ length: 2000 }, (_, i) => ({ text: `${i}`.repeat(100) })));
    const few = t.pipe(where(col('price').lt(100)), select('id'));
    const message = await messageOf(few.pipe(join(texts, { how: 'cross' })), {
      ...options,
      memoryLimit: 100 * MB,
    });
    expect(message).toMatch(/^One partition needs .* the cross join/);
  });
});

describe('what else is counted', () => {
  const events = (count: number): Edf => fromEvents(range(count).pipe(map((id) => ({ id }))));

  it('the rows that a join with estimates keeps', async () => {
    const mean = t.pipe(aggregate({ mean: col('price').avg() }));
    const above = t.pipe(
      join(mean, { where: col('price').gt(col('mean')) }),
      aggregate({ last: col('note').max() }),
    );
    expect(await messageOf(above, { memoryLimit: 3 * MB, optimizer: 'off' })).toMatch(
      /join where gt\(price, mean\)\. Filter or aggregate both/,
    );
  });

  it('the unfinished groups of a clustered input', async () => {
    const halves = readParquet(path, { clusteredBy: 'half' }).pipe(
      aggregate({ n: col('note').countDistinct() }, { by: ['half'] }),
    );
    expect(await messageOf(halves, { memoryLimit: 3 * MB })).toContain('(note) by half');
  });

  it('events, which ends their subscription', async () => {
    const endless = events(Number.MAX_SAFE_INTEGER);
    expect(await messageOf(endless, { memoryLimit: MB })).toContain('the rows of the result');
    const groups = endless.pipe(aggregate({ n: rowCount() }, { by: ['id'] }));
    expect(await messageOf(groups, { memoryLimit: MB })).toContain('the aggregate by id');
  });

  it('but not the events that an aggregate has taken in', async () => {
    expect(await rowsOf(events(ROWS).pipe(counted), { memoryLimit: MB })).toEqual([{ rows: ROWS }]);
  });
});

describe('the budget', () => {
  const totals = byId.pipe(aggregate({ groups: rowCount(), rows: col('n').sum() }));

  it('lets a query just under it give the exact answer, and is one for all of its parts', async () => {
    const need = await needOf(totals);
    expect(await rowsOf(totals, { memoryLimit: need })).toEqual([{ groups: ROWS, rows: ROWS }]);
    await messageOf(totals, { memoryLimit: need / 1.03 });

    const memoryLimit = 1.2 * need;
    const other = t.pipe(
      aggregate({ n: col('shop').max() }, { by: ['id'] }),
      aggregate({ groups: rowCount(), rows: col('n').sum() }),
    );
    await messageOf(totals.pipe(union(other)), { memoryLimit, optimizer: 'off' });
    // What a query uses twice is there once.
    expect(await rowsOf(totals.pipe(union(totals)), { memoryLimit })).toHaveLength(2);
  });

  it('gets back the rows that a join table was built from', async () => {
    const among = (side: number): string => `id + ${side} IN (SELECT key + ${side} FROM u)`;
    const need = await needOf(query(`SELECT count(*) FROM t WHERE ${among(1)}`));
    const nested = `SELECT count(*) AS n FROM t WHERE id IN (SELECT id FROM t WHERE id IN (SELECT id FROM t WHERE ${among(1)}))`;
    const options: RunOptions = { memoryLimit: 1.5 * need, optimizer: 'keepJoins' };
    expect(await rowsOf(query(nested), options)).toEqual([{ n: ROWS }]);
  });

  it('gets back each state that a later one replaces', async () => {
    const sorted = byId.pipe(orderBy('id'));
    const memoryLimit = 2.5 * (await needOf(sorted));
    expect((await finalOf(sorted, { memoryLimit, pace: 0 })).numRows).toBe(ROWS);
  });

  it('gets back a run that starts again', async () => {
    const lines = Array.from({ length: ROWS }, (_, i) => `${i},${i}\n`);
    const sums = (name: string, late: string): Edf =>
      readCsv(workspace.write(name, `a,b\n${lines.with(0.93 * ROWS, late).join('')}`)).pipe(
        withOptions({ partitionRows: 20_000 }),
      );
    const memoryLimit =
      1.2 *
      (await needOf(
        sums('early.csv', '1,1\n').pipe(select({ a: col('a').cast('float64'), b: col('b') })),
      ));
    const state = await finalOf(sums('late.csv', '0.5,1\n'), { memoryLimit });
    expect(state.numRows).toBe(ROWS);
    expect(state.warnings.join()).toMatch(/again/);
  });

  it('is not taken up by what intervals need', async () => {
    const many = query('SELECT id % 5000 AS k, sum(price), avg(price) FROM t GROUP BY k');
    const options: RunOptions = { memoryLimit: 2 * MB, order: 'random', partitionRows: 5000 };
    expect((await finalOf(many, options)).numRows).toBe(5000);
  });

  it.each([writeCsv, writeParquet])('leaves out rows that stream to a file', async (write) => {
    const rows = t.pipe(select('id', 'note'), withOptions({ memoryLimit: MB / 10 }));
    for (const cut of [identity, limit(ROWS - 1)]) {
      const summary = await write(
        rows.pipe(cut as typeof identity),
        workspace.path(`${write.name}.out`),
      );
      expect(summary.rows).toBeGreaterThanOrEqual(ROWS - 1);
    }
  });
});

describe('the option', () => {
  it.each([0, -1, 0.5, NaN, '2GB', null, 10n])('refuses %p', async (value) => {
    const options = { memoryLimit: value as number, scheduler: inlineScheduler };
    expect(await errorOf(t.pipe(withOptions(options)))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringMatching(/^memoryLimit must be 1 or more bytes, or Infinity, not /),
    });
  });

  it('is turned off by Infinity, further downstream', async () => {
    const limited = byId.pipe(withOptions({ memoryLimit: 1 }));
    expect((await finalOf(limited, { memoryLimit: Infinity })).numRows).toBe(ROWS);
  });
});

describe('--memory-limit', () => {
  const groups = `SELECT count(*) AS n FROM (SELECT note FROM '${path}' GROUP BY note)`;

  it.each([
    ['2MB', '2.0 MB'],
    ['1.5 mib', '1.6 MB'],
    ['900k', '900.0 kB'],
  ])('fails a query past %s, in terms of the flag', async (size, shown) => {
    const { code, stdout, stderr } = await ballpark('--memory-limit', size, groups);
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toContain(`ballpark: The query needs more than its memory limit of ${shown}`);
    expect(stderr).toMatch(/of note\. .* or raise --memory-limit\.\n$/);
  });

  it.each(['2GB', 'none'])('answers under %s', async (size) => {
    const ending = await ballpark('--memory-limit', size, '-fcsv', groups);
    expect(ending).toEqual({ code: 0, stdout: `n\n${ROWS}\n`, stderr: '' });
  });

  it.each(['2', '0MB', '-1GB', '2XB', ''])('refuses %p', async (size) => {
    const { code, stderr } = await ballpark(`--memory-limit=${size}`, groups);
    expect(code).toBe(2);
    expect(stderr).toContain('--memory-limit');
  });
});
