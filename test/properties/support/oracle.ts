import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { afterAll, beforeAll } from '@jest/globals';
import { duckDbRows, openDuckDb, sqlString, type Row } from '../../../benchmarks/support/duckdb.js';
import { tableSql, type TestTable } from './tables.js';

/** DuckDB, and a folder for the files that it writes. */
export class Oracle {
  #db!: DuckDBConnection;
  #folder = '';
  #files = 0;

  /** Opens before the tests of the calling file, and cleans up after them. */
  constructor() {
    beforeAll(async () => {
      await this.#open();
      this.#folder = mkdtempSync(join(tmpdir(), 'ballpark-'));
    });
    afterAll(() => {
      this.#db.closeSync();
      rmSync(this.#folder, { recursive: true });
    });
  }

  async #open(): Promise<void> {
    this.#db = await openDuckDb(1);
    // The first lifts repeated expressions out of a `TRY`. The second loses some nulls.
    await this.#db.run("SET disabled_optimizers = 'common_subexpressions,statistics_propagation'");
  }

  /** After an internal error, DuckDB answers nothing more. Its tables are lost. */
  async restart(): Promise<void> {
    this.#db.closeSync();
    await this.#open();
  }

  rows(sql: string): Promise<Row[]> {
    return duckDbRows(this.#db, sql);
  }

  async load(name: string, table: TestTable): Promise<void> {
    await this.#db.run(`CREATE OR REPLACE TABLE ${name} AS ${tableSql(table)}`);
  }

  /** Paths sort in the order in which they were written. */
  async writeParquet(query: string, options: readonly string[] = []): Promise<string> {
    const path = join(this.#folder, `${String(this.#files++).padStart(8, '0')}.parquet`);
    const settings = ['FORMAT parquet', ...options].join(', ');
    await this.#db.run(`COPY (${query}) TO ${sqlString(path)} (${settings})`);
    return path;
  }
}
