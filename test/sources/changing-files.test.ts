import * as fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, jest, test } from '@jest/globals';
import { RecordBatch, Table, tableFromArrays, tableToIPC } from 'apache-arrow';
import {
  finalState,
  readArrow,
  readCsv,
  readJson,
  readParquet,
  sql,
  withOptions,
  type BallparkError,
  type Edf,
  type TaskScheduler,
} from 'ballpark';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { defer } from 'rxjs';
import { spyScheduler } from '../support/spy-scheduler.js';
import { useSchedulers, useWorkspace } from './support.js';

const { path } = await useWorkspace();
const schedulers = useSchedulers();

const ROWS = 600;
const DATE = new Date('2020-01-01');

interface Format {
  read(input: string | string[]): Edf;
  /** A file in which every x is this digit. Its size does not depend on the digit. */
  bytes(x: number): Uint8Array;
}

const parquet = (x: number, rowGroupSize: number): Uint8Array =>
  new Uint8Array(
    parquetWriteBuffer({
      columnData: [{ name: 'x', data: new Array<number>(ROWS).fill(x), type: 'INT32' }],
      codec: 'UNCOMPRESSED',
      rowGroupSize,
    }),
  );
const csv = (x: number): Buffer => Buffer.from(`x\n${`${x}\n`.repeat(ROWS)}`);
const arrow = (x: number, kind: 'file' | 'stream'): Uint8Array => {
  const { batches } = tableFromArrays({ x: new Int32Array(ROWS / 6).fill(x) });
  return tableToIPC(new Table(new Array<RecordBatch>(6).fill(batches[0])), kind);
};

const FORMATS: Record<string, Format> = {
  'groups.parquet': { read: readParquet, bytes: (x) => parquet(x, 100) },
  'split.parquet': { read: readParquet, bytes: (x) => parquet(x, ROWS) },
  'a.csv': { read: readCsv, bytes: csv },
  'a.csv.gz': { read: readCsv, bytes: (x) => gzipSync(csv(x), { level: 0 }) },
  'a.jsonl': { read: readJson, bytes: (x) => Buffer.from(`{"x":${x}}\n`.repeat(ROWS)) },
  'a.json': {
    read: readJson,
    bytes: (x) => Buffer.from(JSON.stringify(new Array(ROWS).fill({ x }))),
  },
  'a.arrow': { read: readArrow, bytes: (x) => arrow(x, 'file') },
  'a.arrows': { read: readArrow, bytes: (x) => arrow(x, 'stream') },
};

function put(file: string, bytes: Uint8Array, flag = 'w'): void {
  fs.writeFileSync(file, bytes, { flag });
  fs.utimesSync(file, DATE, DATE);
}

const CHANGES: Record<string, (file: string, bytes: Uint8Array) => void> = {
  deleted: (file) => fs.rmSync(file),
  truncated: (file, bytes) => fs.truncateSync(file, bytes.length >> 1),
  'appended to': (file, bytes) => fs.appendFileSync(file, bytes),
  'replaced by rename': (file, bytes) => {
    put(`${file}.new`, bytes);
    fs.renameSync(`${file}.new`, file);
  },
  'rewritten with its size and date': (file, bytes) => put(file, bytes, 'r+'),
};

function newFolder(): string {
  return fs.mkdtempSync(path('files-'));
}

/** The one value of a query, or its error's code. `change` comes just before the task with that number. */
async function outcomeOf(
  edf: Edf,
  scheduler: TaskScheduler,
  at = -1,
  change = (): void => undefined,
  partitionRows = 100,
): Promise<unknown> {
  const spy = spyScheduler(scheduler, (result, index) =>
    defer(() => (index === at && change(), result)),
  );
  return finalState(edf.pipe(withOptions({ scheduler: spy, partitionRows }))).then(
    (state) => Object.values(state.rows()[0])[0],
    (error: BallparkError) => error.code,
  );
}

const over = (text: string, t: Edf, u = t): Edf => sql(text, { tables: { t, u } });
const summed = (t: Edf): Edf => over('SELECT sum(x) FROM t', t);

afterEach(() => void jest.restoreAllMocks());

describe.each(schedulers)('%s', (_, scheduler) => {
  describe.each(Object.entries(FORMATS))('%s', (name, { read, bytes }) => {
    const USES: [(file: string, folder: string) => Edf, number][] = [
      [(file) => summed(read(file)), ROWS],
      [(file) => summed(read([file, file])), 2 * ROWS],
      [(_, folder) => summed(read(folder)), 2 * ROWS],
      [(file) => over('SELECT count(*) FROM t JOIN u USING (x)', read(file)), ROWS * ROWS],
      [(file) => over('SELECT sum(x) FROM t WHERE x IN (FROM u)', read(file), read(file)), ROWS],
    ];

    test.each(Object.keys(CHANGES))('is never mixed when it is %s', async (how) => {
      const outcomes = USES.flatMap(([use, answer]) =>
        [0, 5].map(async (at) => {
          const folder = newFolder();
          const files = [name, `other-${name}`].map((each) => join(folder, each));
          for (const file of files) put(file, bytes(1));
          const change = (): void => files.forEach((file) => CHANGES[how](file, bytes(2)));
          const outcome = await outcomeOf(use(files[0], folder), scheduler, at, change);
          // A small compressed file has been read whole by then.
          const mayBeOver = at > 0 || name.endsWith('.gz');
          expect(['FILE_CHANGED', mayBeOver && answer]).toContain(outcome);
        }),
      );
      await Promise.all(outcomes);
    });

    test('leaves nothing in a cache that a later run mistakes for its own', async () => {
      const folder = newFolder();
      const [link, ...versions] = ['current', 'v1', 'v2'].map((each) => join(folder, each));
      versions.forEach((file, i) => put(file, bytes(i + 1)));
      const point = (i: number): void => {
        fs.rmSync(link, { force: true });
        fs.symlinkSync(versions[i], link);
      };
      // Only what is known of an old file is kept from run to run.
      jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 60_000);
      const edf = summed(read(link));
      point(0);
      expect(['FILE_CHANGED', ROWS]).toContain(await outcomeOf(edf, scheduler, 0, () => point(1)));
      expect(await outcomeOf(edf, scheduler)).toBe(2 * ROWS);
      point(0);
      expect(await outcomeOf(edf, scheduler)).toBe(ROWS);
      jest.restoreAllMocks();
      put(versions[0], bytes(3), 'r+');
      expect(await outcomeOf(edf, scheduler)).toBe(3 * ROWS);
    });
  });

  test.each(Object.keys(CHANGES))('a run that starts again notices a file %s', async (how) => {
    // The last value is beyond the sample, and widens the type.
    const bytes = (x: number): Buffer =>
      Buffer.from(`x,y\n${`${x},${'y'.repeat(97)}\n`.repeat(4000)}${x}.5,y\n`);
    const outcomes = [];
    for (let at = 0; outcomes.at(-1) !== 4001.5 && at < 50; at++) {
      const file = join(newFolder(), 'a.csv');
      put(file, bytes(1));
      const change = (): void => CHANGES[how](file, bytes(2));
      outcomes.push(await outcomeOf(summed(readCsv(file)), scheduler, at, change, 1000));
    }
    expect(new Set(outcomes)).toEqual(new Set(['FILE_CHANGED', 4001.5]));
    expect(outcomes.length).toBeGreaterThan(6);
  });

  test('a folder that is opened on a sample notices a change in its other files', async () => {
    const { bytes } = FORMATS['split.parquet'];
    const folder = newFolder();
    const files = Array.from({ length: 300 }, (_, i) => join(folder, `${i}.parquet`));
    for (const file of files) put(file, bytes(1));
    const change = (): void => files.forEach((file) => put(file, bytes(2), 'r+'));
    const edf = summed(readParquet(folder));
    expect(await outcomeOf(edf, scheduler, 20, change, ROWS)).toBe('FILE_CHANGED');
    expect(await outcomeOf(edf, scheduler, -1, change, ROWS)).toBe(600 * ROWS);
  });
});
