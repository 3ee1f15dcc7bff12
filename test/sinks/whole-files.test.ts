import * as fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from '@jest/globals';
import {
  aggregate,
  col,
  fromRows,
  orderBy,
  readParquet,
  sql,
  where,
  withOptions,
  writeCsv,
  writeParquet,
} from 'ballpark';
import { take } from 'rxjs';
import { useWorkspace, valuesOf } from '../sources/support.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { emptyFolder, textOf } from './support.js';

const workspace = await useWorkspace();
const one = fromRows([{ x: 1 }]);
const many = fromRows(Array.from({ length: 50_000 }, (_, x) => ({ x }))).pipe(
  withOptions({ partitionRows: 1000, pace: 0 }),
);

async function expectUntouched(
  write: (path: string) => Promise<unknown>,
  error: object,
): Promise<void> {
  const folder = emptyFolder(workspace);
  fs.writeFileSync(join(folder, 'old.csv'), 'old');
  for (const name of ['old.csv', 'new.csv'])
    await expect(write(join(folder, name))).rejects.toMatchObject(error);
  expect(fs.readdirSync(folder)).toEqual(['old.csv']);
  expect(textOf(join(folder, 'old.csv'))).toBe('old');
}

it('leaves nothing of a query that fails late', () => {
  const failing = sql('SELECT x::SMALLINT FROM t', { tables: { t: many } });
  return expectUntouched((path) => writeCsv(failing, path), { code: 'INVALID_VALUE' });
});

it('never writes an estimate, or the rows so far', async () => {
  for (const edf of [many.pipe(aggregate({ x: col('x').sum() }), take(3)), many.pipe(take(3))])
    await expectUntouched((path) => writeCsv(edf, path), { code: 'NO_FINAL_STATE' });
});

it('stops the run on abort', async () => {
  const scheduler = spyScheduler();
  const write = (path: string): Promise<unknown> => {
    const abort = new AbortController();
    const options = { signal: abort.signal, onProgress: () => abort.abort() };
    return writeCsv(many.pipe(withOptions({ scheduler })), path, options);
  };
  await expectUntouched(write, { name: 'AbortError' });
  expect(scheduler.tasks.started).toBeLessThan(20);
  expect(scheduler.tasks.open).toBe(0);
});

it('heeds an abort before the run, and one after it', async () => {
  const signal = AbortSignal.abort(new Error('early'));
  await expectUntouched((path) => writeCsv(one, path, { signal }), { message: 'early' });
  const write = (path: string): Promise<unknown> => {
    const abort = new AbortController();
    const onProgress = (progress: number | null): unknown =>
      progress === 1 && setImmediate(() => abort.abort());
    return writeCsv(one.pipe(orderBy('x')), path, { signal: abort.signal, onProgress });
  };
  await expectUntouched(write, { name: 'AbortError' });
});

it('fails with the callback', () => {
  const onProgress = (): never => {
    throw new Error('mine');
  };
  return expectUntouched((path) => writeCsv(many, path, { onProgress }), {
    code: 'FUNCTION_FAILED',
  });
});

it.each([
  ['missing/a.csv', 'there is no folder'],
  ['.', 'it names a folder'],
  ['new/', 'it names a folder'],
  ['loop.csv', 'ELOOP'],
])('refuses %s before it runs the query', async (name, words) => {
  const [folder, scheduler] = [emptyFolder(workspace), spyScheduler()];
  fs.symlinkSync('loop.csv', join(folder, 'loop.csv'));
  await expect(
    writeCsv(one.pipe(withOptions({ scheduler })), join(folder, name)),
  ).rejects.toMatchObject({
    code: 'FILE_UNWRITABLE',
    message: expect.stringContaining(words),
  });
  expect(scheduler.tasks.started).toBe(0);
});

it('writes through links, and keeps the permissions of the file that it replaces', async () => {
  const folder = emptyFolder(workspace);
  const [link, target] = [join(folder, 'link.csv'), join(folder, 'target.csv')];
  fs.symlinkSync('target.csv', link);
  await writeCsv(many, link);
  expect(fs.statSync(target).mode).toBe(fs.statSync(workspace.write('plain', '')).mode);
  fs.chmodSync(target, 0o640);
  await writeCsv(one, pathToFileURL(link));
  expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
  expect([textOf(target), fs.statSync(target).mode & 0o777]).toEqual(['x\n1\n', 0o640]);
});

it('replaces an input of the same query, in a folder that it reads', async () => {
  const folder = emptyFolder(workspace);
  await writeParquet(many, join(folder, 'a.parquet'));
  for (const input of [folder, join(folder, '*')]) {
    const edf = readParquet(input).pipe(where(col('x').lt(2)));
    expect(await writeParquet(edf, join(folder, 'a.parquet'))).toMatchObject({ warnings: [] });
    expect(await valuesOf(readParquet(folder))).toEqual([0, 1]);
  }
});
