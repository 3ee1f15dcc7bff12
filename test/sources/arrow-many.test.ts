import { mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { Table, tableFromArrays, tableToIPC } from 'apache-arrow';
import { aggregate, col, inlineScheduler, readArrow, select, where, withOptions } from 'ballpark';
import { firstValueFrom } from 'rxjs';
import { failureOf, finalOf, useSchedulers, useWorkspace, valuesOf, type Row } from './support.js';

const { path } = await useWorkspace();
const schedulers = useSchedulers();

const range = (length: number): number[] => [...new Array(length).keys()];
const FILES = 140;
// Neither among the evenly spread files, nor among the largest.
const UNSAMPLED = 2;

/** Up to six batches of unequal size. */
const batchesIn = (file: number): number[][] =>
  range(1 + (file % 6)).map((batch) =>
    range(1 + ((file * 7 + batch * 5) % 23)).map((row) => file * 1000 + batch * 100 + row),
  );
const ids = range(FILES).flatMap((file) => batchesIn(file).flat());
const total = ids.reduce((sum, id) => sum + id);

function folderWith(name: string, odd?: Uint8Array | string): string {
  for (const file of range(FILES)) {
    const batches = batchesIn(file).flatMap(
      (values) => tableFromArrays({ id: Int32Array.from(values) }).batches,
    );
    const folder = path(`${name}/k=${Math.floor(file / 70)}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      `${folder}/${1000 + file}.arrow`,
      (file === UNSAMPLED && odd) || tableToIPC(new Table(batches), file % 2 ? 'file' : 'stream'),
    );
  }
  return path(name);
}

const sumOf = (folder: string) => readArrow<Row>(folder).pipe(aggregate({ s: col('id').sum() }));

describe.each(schedulers)('%s', (name, scheduler) => {
  test('every row comes once and in order, however the files are split', async () => {
    const edf = readArrow<Row>(folderWith(name));
    for (const partitionRows of [undefined, 9, 40])
      expect(await valuesOf(edf.pipe(select('id')), { partitionRows, scheduler })).toEqual(ids);
    expect(await valuesOf(edf.pipe(where(col('k').eq(1))), { scheduler })).toEqual(
      ids.filter((id) => id >= 70_000),
    );
  });
});

test('a file outside the sample is not opened before the first estimate', async () => {
  const edf = sumOf(folderWith('damaged', 'not Arrow'));
  const first = await firstValueFrom(edf.pipe(withOptions({ scheduler: inlineScheduler })));
  expect(first.isFinal).toBe(false);
  expect((await failureOf(edf)).message).toMatch(/1002\.arrow" is not an Arrow file/);
});

test.each([
  ['a wider type', { id: Float64Array.of(0.5) }, 0.5, /widened/],
  ['another letter case', { ID: Int32Array.of(7) }, 7, /"ID" of some files is read as "id"/],
])('it may have %s', async (name, columns, value, warning) => {
  const odd = tableToIPC(tableFromArrays<Record<string, Float64Array | Int32Array>>(columns));
  const state = await finalOf(sumOf(folderWith(name, odd)), { order: 'random' });
  const replaced = batchesIn(UNSAMPLED).flat();
  expect(state.rows()).toEqual([{ s: replaced.reduce((sum, id) => sum - id, total) + value }]);
  expect(state.warnings.at(-1)).toMatch(warning);
});
