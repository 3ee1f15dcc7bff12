import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterAll, expect, it } from '@jest/globals';
import { Arena, columnIn, scalarsOf, type Piece } from '@ballpark/core';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { startFileServer } from '../../../test/support/file-server.js';
import type { FileLocation, FileRef } from '../src/bytes/byte-source.js';
import { findFiles } from '../src/bytes/find-files.js';
import { missingFrom, Supply } from '../src/bytes/supply.js';
import { inTurn, MOST_AT_ONCE, SharedJob } from '../src/bytes/waiting.js';
import { withFile } from '../src/bytes/with-file.js';
import { parquetSource, readPartition } from '../src/index.js';

const server = await startFileServer();
afterAll(() => server.close());

const { signal } = new AbortController();
const contents = Buffer.from(
  Uint32Array.from({ length: 1 << 19 }, (_, i) => i * 2654435761).buffer,
);
const open = async (input: string | Blob): Promise<FileRef> =>
  (await findFiles(input, [], {}, signal))[0];
const files = [await open(server.put('a', contents)), await open(new Blob([contents]))];

const span = fc
  .tuple(fc.nat(contents.length), fc.nat(100_000))
  .map(([offset, size]) => ({ offset, size: Math.min(size, contents.length - offset) }));

function readAll(file: FileRef, spans: readonly { offset: number; size: number }[]): Promise<void> {
  return withFile(file, async (read) => {
    for (const { offset, size } of spans) {
      const bytes = await read(offset, new Uint8Array(size));
      expect(contents.subarray(offset, offset + size).equals(bytes)).toBe(true);
    }
  });
}

/** As a scheduler does. Gives the number of attempts. */
async function readSupplied(
  location: FileLocation,
  spans: Parameters<typeof readAll>[1],
): Promise<number> {
  const supply = new Supply(location, false);
  let missing: ReturnType<typeof missingFrom> = [];
  for (let attempts = 1; ; attempts++) {
    const supplied = await supply.fetch(missing, signal);
    const error = await readAll(supplied.file, spans).catch((thrown: unknown) => thrown);
    missing = missingFrom(supplied);
    if (missing.length > 0) continue;
    expect(error).toBeUndefined();
    return attempts;
  }
}

it('reads any spans, directly or supplied, whether or not they were expected', async () => {
  const spans = fc.array(span, { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...files), spans, spans, async (file, expected, others) => {
      const location = { format: 'test', file, spans: expected };
      await readAll(file, others);
      expect(await readSupplied(location, expected)).toBe(1);
      await readSupplied(location, [...others, ...expected]);
    }),
    { seed: 6, numRuns: 25 },
  );
});

it('takes few requests and few attempts for many small reads in a row', async () => {
  const spans = Array.from({ length: 512 }, (_, i) => ({ offset: i * 4096, size: 4096 }));
  server.calls.length = 0;
  await readAll(files[0], spans);
  expect(server.calls.length).toBeLessThan(12);
  expect(await readSupplied({ format: 'test', file: files[0] }, spans)).toBeLessThan(8);
});

it.each([undefined, 700])(
  'lets a copy of a location fetch for itself, in pieces of %s rows',
  async (partitionRows) => {
    const data = Array.from({ length: 5000 }, (_, i) => i / 2);
    const columnData = ['x', 'y'].map((name) => ({ name, data, type: 'DOUBLE' as const }));
    const url = server.put('b', new Uint8Array(parquetWriteBuffer({ columnData, pageSize: 2000 })));
    const table = await parquetSource(url, {}).open({ partitionRows, signal });
    const values: unknown[] = [];
    for (const partition of table.partitions as Piece[]) {
      const context = {
        runId: 'run',
        arena: new Arena(new ArrayBuffer(0)),
        fetched: new Map(),
        report: () => undefined,
      };
      const frame = await readPartition(structuredClone(partition.locate(['y'])), context);
      values.push(...scalarsOf(columnIn(frame.toBatch(), 'y')));
    }
    expect(values).toEqual(data);
  },
);

it('gives turns in order and within the bound, whichever are aborted', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.boolean(), { maxLength: 60, size: 'max' }), async (aborted) => {
      const started: number[] = [];
      let running = 0;
      const aborts = aborted.map(() => new AbortController());
      const turns = aborts.map((abort, i) =>
        inTurn(
          'key',
          async () => {
            started.push(i);
            expect(++running).toBeLessThanOrEqual(MOST_AT_ONCE);
            await nextTurn();
            running--;
          },
          abort.signal,
        ),
      );
      aborts.forEach((abort, i) => aborted[i] && abort.abort());
      const ends = await Promise.allSettled(turns);
      expect(ends.map(({ status }) => status === 'rejected')).toEqual(aborted);
      expect(started).toEqual(aborted.flatMap((isAborted, i) => (isAborted ? [] : i)));
    }),
    { seed: 6, numRuns: 30 },
  );
});

it('aborts a shared job only when nobody waits, and then starts it anew', async () => {
  const signals: AbortSignal[] = [];
  const job = new SharedJob((own) =>
    signals.push(own) > 1 ? Promise.resolve('done') : new Promise(() => undefined),
  );
  const aborts = [new AbortController(), new AbortController()];
  const waits = aborts.map((abort) => job.join(abort.signal).catch(() => 'left'));
  for (const [i, abort] of aborts.entries()) {
    abort.abort();
    expect([await waits[i], signals[0].aborted]).toEqual(['left', i === 1]);
  }
  expect([await job.join(), await job.join(), signals.length]).toEqual(['done', 'done', 2]);
});
