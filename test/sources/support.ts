import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from '@jest/globals';
import { tableFromIPC, tableToIPC } from 'apache-arrow';
import {
  BallparkError,
  finalState,
  fromArrow,
  inlineScheduler,
  withOptions,
  workerPool,
  type Edf,
  type RunOptions,
  type State,
  type TaskScheduler,
} from 'ballpark';
import { parquetWriteBuffer, type ParquetWriteOptions } from 'hyparquet-writer';
import { lastValueFrom, toArray } from 'rxjs';
import { differenceBetween } from '../../benchmarks/support/compare.js';
import { duckDbRows, openDuckDb, sqlString, type Row } from '../../benchmarks/support/duckdb.js';

export { sqlString, type Row };

const IN_ORDER: RunOptions = { scheduler: inlineScheduler, order: 'file', pace: Infinity };

/** Inline and in file order, unless the options say otherwise. */
export function finalOf<R>(edf: Edf<R>, options: RunOptions = {}): Promise<State<R>> {
  return finalState(edf.pipe(withOptions({ ...IN_ORDER, ...options })));
}

export async function rowsOf<R>(edf: Edf<R>, options: RunOptions = {}): Promise<Row[]> {
  return (await finalOf(edf, options)).rows() as Row[];
}

export async function valuesOf<R>(edf: Edf<R>, options: RunOptions = {}): Promise<unknown[]> {
  return (await rowsOf(edf, options)).map((row) => Object.values(row)[0]);
}

export function statesOf<R>(edf: Edf<R>, options: RunOptions = {}): Promise<State<R>[]> {
  return lastValueFrom(edf.pipe(withOptions({ ...IN_ORDER, pace: 0, ...options }), toArray()));
}

export async function failureOf<R>(edf: Edf<R>, options: RunOptions = {}): Promise<BallparkError> {
  const error: unknown = await finalOf(edf, options).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(BallparkError);
  return error as BallparkError;
}

export function expectRows(actual: readonly Row[], expected: readonly Row[], ordered = true): void {
  expect(differenceBetween(actual, expected, { ordered })).toBeUndefined();
}

export function throughArrow<R>(state: State<R>): Edf<Row> {
  return fromArrow<Row>(tableFromIPC(tableToIPC(state.toArrow())));
}

/** Both schedulers, by name. The pool closes after the file's tests. */
export function useSchedulers(): [name: string, scheduler: TaskScheduler][] {
  const pool = workerPool({ size: 2 });
  afterAll(() => pool.close());
  return [
    ['inline', inlineScheduler],
    ['on workers', pool],
  ];
}

export interface Workspace {
  path(name?: string): string;
  query(sql: string): Promise<Row[]>;
  /** Each of these writes a file, and gives its path. */
  write(name: string, contents: Uint8Array | string): string;
  duckDbFile(name: string, sql: string, ...options: string[]): Promise<string>;
  hyparquetFile(name: string, options: Omit<ParquetWriteOptions, 'writer'>): string;
}

/** A temporary folder and a DuckDB, which last as long as the file's tests. */
export async function useWorkspace(): Promise<Workspace> {
  const db = await openDuckDb();
  await db.run('SET parquet_metadata_cache = false');
  // Made on demand, since no hook runs in a file whose tests are all skipped.
  let folder: string | undefined;
  afterAll(() => {
    db.closeSync();
    if (folder) rmSync(folder, { recursive: true });
  });
  const path = (name = ''): string =>
    join((folder ??= mkdtempSync(join(tmpdir(), 'ballpark-'))), name);
  const write: Workspace['write'] = (name, contents) => {
    writeFileSync(path(name), contents);
    return path(name);
  };
  return {
    path,
    write,
    query: (sql) => duckDbRows(db, sql),
    duckDbFile: async (name, sql, ...options) => {
      const settings = ['FORMAT parquet', ...options].join(', ');
      await db.run(`COPY (${sql}) TO ${sqlString(path(name))} (${settings})`);
      return path(name);
    },
    hyparquetFile: (name, options) => write(name, new Uint8Array(parquetWriteBuffer(options))),
  };
}
