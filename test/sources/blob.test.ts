import { appendFileSync, openAsBlob } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { aggregate, col, readParquet, withOptions } from 'ballpark';
import { lastValueFrom, tap } from 'rxjs';
import { sampleIn, totalsOf } from './http-support.js';
import { expectRows, failureOf, rowsOf, useSchedulers, useWorkspace } from './support.js';

const workspace = await useWorkspace();
const { path, bytes, totals } = await sampleIn(workspace);
const contents = new Uint8Array(bytes);

const BLOBS: [string, Blob][] = [
  ['a Blob', new Blob([contents])],
  ['a Blob of several parts', new Blob([contents.subarray(0, 99), contents.subarray(99)])],
  ['a slice of a Blob', new Blob(['abc', contents, 'def']).slice(3, -3)],
  ['a File', new File([contents], 'sales.parquet')],
  ['a Blob on disk', await openAsBlob(path)],
];

describe.each(useSchedulers())('%s', (_, scheduler) => {
  it.each(BLOBS)('reads %s, by row groups and in pieces', async (_, blob) => {
    for (const partitionRows of [undefined, 1000])
      expectRows(await rowsOf(totalsOf(blob), { scheduler, partitionRows }), totals);
  });

  it('reads a list of Blobs and paths', async () => {
    const count = readParquet([path, ...BLOBS.map(([, blob]) => blob)]).pipe(
      aggregate({ n: col('id').count() }),
    );
    expect(await rowsOf(count, { scheduler })).toEqual([{ n: 6 * 20480 }]);
  });

  it('fails if the file behind a Blob changes', async () => {
    const copy = workspace.write('copy.parquet', bytes);
    const query = totalsOf(await openAsBlob(copy)).pipe(
      withOptions({ scheduler, pace: 0 }),
      tap(() => appendFileSync(copy, 'more')),
    );
    await expect(lastValueFrom(query)).rejects.toMatchObject({ code: 'FILE_CHANGED' });
  });
});

it('tells Files of the same name and size apart', async () => {
  const other = await sampleIn(workspace, 'other', 2);
  for (const sample of [{ bytes, totals }, other]) {
    const file = new File([new Uint8Array(sample.bytes)], 'a.parquet', { lastModified: 1 });
    expectRows(await rowsOf(totalsOf(file)), sample.totals);
  }
});

it("calls a Blob by a File's name, or by its place in the list", async () => {
  const messageFor = async (input: Blob | Blob[]): Promise<string> =>
    (await failureOf(readParquet(input))).message;
  expect(await messageFor(new File(['some other text'], 'a.txt'))).toBe(
    '"a.txt" is not a Parquet file.',
  );
  expect(await messageFor([BLOBS[0][1], new Blob([])])).toContain('"Blob 2" is empty');
});
