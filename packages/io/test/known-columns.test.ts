import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { FLOAT64, INT32, scalarsOf, type ColumnStatistics, type DataType } from '@ballpark/core';
import { parquetWriteBuffer } from 'hyparquet-writer';
import type { FileRef } from '../src/bytes/byte-source.js';
import { lookUp } from '../src/bytes/local-file.js';
import { openParquet } from '../src/parquet/footer.js';
import { knownColumns } from '../src/parquet/known-columns.js';
import { piecesOf } from '../src/parquet/pieces.js';

const folder = mkdtempSync(join(tmpdir(), 'ballpark-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function settledFile(name: string, data: number[]): Promise<FileRef> {
  const columnData = [{ name: 'x', type: 'INT32' as const, data }];
  writeFileSync(join(folder, name), new Uint8Array(parquetWriteBuffer({ columnData })));
  return { ...((await lookUp(join(folder, name))) as FileRef), isSettled: true };
}

async function statisticsIn(
  refs: FileRef[],
  partitionRows?: number,
  type: DataType = INT32,
): Promise<ColumnStatistics> {
  const files = await Promise.all(refs.map((file) => openParquet(file)));
  const sizing = { partitionRows, totalRows: 4 };
  const pieces = files.flatMap((open) => piecesOf(open, sizing));
  return knownColumns(files, pieces, sizing)({ name: 'x', type }).statistics as ColumnStatistics;
}

test('statistics are shared only by queries of the same versions, order, pieces and type', async () => {
  const [a, b] = [await settledFile('a', [1, 2]), await settledFile('b', [3, 4])];
  const first = await statisticsIn([a, b]);
  expect(scalarsOf(first.max)).toEqual([2, 4]);
  expect(await statisticsIn([a, b])).toBe(first);
  expect(await statisticsIn([a, b], undefined, FLOAT64)).not.toBe(first);
  expect(scalarsOf((await statisticsIn([b, a])).max)).toEqual([4, 2]);
  expect(scalarsOf((await statisticsIn([a, b], 1)).max)).toEqual([2, 2, 4, 4]);
  const changed = await settledFile('b', [5, 6, 7]);
  expect(scalarsOf((await statisticsIn([a, changed])).max)).toEqual([2, 7]);
});
