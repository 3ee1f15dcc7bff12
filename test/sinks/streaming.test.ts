import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import {
  col,
  fromEvents,
  fromRows,
  readCsv,
  readParquet,
  sql,
  where,
  withOptions,
  writeCsv,
  writeParquet,
  type Edf,
} from 'ballpark';
import { concat, Subject, take, tap } from 'rxjs';
import { sqlString, useSchedulers, useWorkspace } from '../sources/support.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { emptyFolder, textOf } from './support.js';

const workspace = await useWorkspace();
const file = await workspace.duckDbFile(
  'numbers.parquet',
  'SELECT range AS id, (range % 10)::INT AS digit FROM range(120000)',
  'ROW_GROUP_SIZE 10000',
);
const t = readParquet(file);
await workspace.query(`CREATE VIEW t AS FROM ${sqlString(file)}`);

async function expectAnswer(edf: Edf, query: string, isOrdered: boolean): Promise<number[]> {
  const folder = emptyFolder(workspace);
  const [path, sizes] = [join(folder, 'out.csv'), [] as number[]];
  const onProgress = (): number => sizes.push(statSync(join(folder, readdirSync(folder)[0])).size);
  const { rows, bytes } = await writeCsv(edf.pipe(withOptions({ pace: 0 })), path, { onProgress });
  await workspace.query(`COPY (${query}) TO ${sqlString(`${path}.expected`)} (FORMAT csv)`);
  const [actual, expected] = [path, `${path}.expected`].map((each) => textOf(each).split('\n'));
  expect(rows).toBe(expected.length - 2);
  if (!isOrdered) [actual, expected].forEach((lines) => lines.sort());
  expect(actual.join('\n') === expected.join('\n')).toBe(true);
  return sizes.map((size) => size / bytes);
}

describe.each(useSchedulers())('%s', (_, scheduler) => {
  const edfOf = (query: string): Edf =>
    sql(query, { tables: { t } }).pipe(withOptions({ scheduler }));

  it.each([
    ['SELECT * FROM t WHERE digit > 2', true],
    ['SELECT id + 1 AS next FROM t LIMIT 100000 OFFSET 15000', true],
    ['SELECT id FROM t WHERE digit < 3 UNION ALL SELECT id FROM t WHERE digit > 6', false],
    ['SELECT id FROM t UNION ALL SELECT count(*) FROM t', false],
    [`SELECT id, k FROM t FULL JOIN (VALUES (1), (11)) AS v(k) ON digit = k`, false],
  ])('streams %s', async (query, isOrdered) => {
    const shares = await expectAnswer(edfOf(query), query, isOrdered);
    expect(shares.some((share) => share > 0.2 && share < 0.8)).toBe(true);
  });

  it.each([
    ['SELECT * FROM t LIMIT 5 OFFSET 20000', true],
    ['SELECT * FROM t LIMIT 0', true],
    ['SELECT id::SMALLINT AS small FROM t LIMIT 32768', true],
    ['SELECT * FROM t ORDER BY digit DESC, id', true],
    ['SELECT digit, sum(id) AS total FROM t GROUP BY digit', false],
    ['SELECT DISTINCT id % 70000 AS x FROM t LIMIT 80000', false],
    ['SELECT 1 AS one', true],
  ])('writes %s', async (query, isOrdered) => {
    await expectAnswer(edfOf(query), query, isOrdered);
  });
});

it('restores the order of the file behind an RxJS operator', async () => {
  const edf = t.pipe(tap({}), where(col('digit').gt(6)));
  await expectAnswer(edf, 'FROM t WHERE digit > 6', true);
});

it('keeps an order that the user chose', async () => {
  const path = workspace.path('random.csv');
  await writeCsv(t.pipe(withOptions({ order: 'random' })), path);
  const ids = textOf(path)
    .split('\n')
    .slice(1, -1)
    .map((line) => parseInt(line));
  expect(new Set(ids).size).toBe(120_000);
  expect(ids.some((id, i) => id !== i)).toBe(true);
});

it('stops reading once a large limit is full', async () => {
  const scheduler = spyScheduler();
  const edf = sql('SELECT * FROM t LIMIT 70000', { tables: { t } });
  await writeCsv(edf.pipe(withOptions({ scheduler })), workspace.path('limit.csv'));
  expect(scheduler.tasks.started).toBeLessThan(12);
});

it('starts the file afresh when the run starts again with other columns', async () => {
  const abandoned = t.pipe(withOptions({ pace: 0 }), take(5));
  const path = workspace.path('again.parquet');
  const summary = await writeParquet(concat(abandoned, fromRows([{ x: 'a' }])) as Edf, path);
  expect(summary.rows).toBe(1);
  expect(await workspace.query(`FROM ${sqlString(path)}`)).toEqual([{ x: 'a' }]);
});

it('misses no event that follows the call, and writes once the stream completes', async () => {
  const [events, path] = [new Subject<{ x: string }>(), workspace.path('events.parquet')];
  const written = writeParquet(fromEvents(events), path);
  for (const x of ['a', 'b']) events.next({ x });
  events.complete();
  await written;
  expect(await workspace.query(`FROM ${sqlString(path)}`)).toEqual([{ x: 'a' }, { x: 'b' }]);
});

it('writes every row once when a column of a CSV file widens late', async () => {
  const values = Array.from({ length: 400_000 }, (_, i) => (i === 333_333 ? 'n.a.x' : String(i)));
  const source = workspace.write('late.csv', `x\n${values.join('\n')}\n`);
  const path = workspace.path('widened.csv');
  const { rows, warnings } = await writeCsv(readCsv(source, { header: true }), path);
  expect(rows).toBe(values.length);
  expect(warnings).toContainEqual(expect.stringContaining('started again'));
  expect(textOf(path) === textOf(source)).toBe(true);
});
