import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { readParquet } from 'ballpark';
import {
  expectRows,
  finalOf,
  rowsOf,
  sqlString,
  throughArrow,
  useSchedulers,
  useWorkspace,
  type Row,
} from './support.js';

const folder = join(process.env.BALLPARK_TEST_DATA ?? '', 'parquet-testing');
const isPresent = Boolean(process.env.BALLPARK_TEST_DATA) && existsSync(folder);
const { query } = await useWorkspace();
const schedulers = useSchedulers();

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** For the files that DuckDB cannot read. */
const KNOWN: Readonly<Record<string, Row[]>> = {
  'hadoop_lz4_compressed.parquet': [
    { c0: 1593604800, c1: utf8('abc'), v11: 42 },
    { c0: 1593604800, c1: utf8('def'), v11: 7.7 },
    { c0: 1593604801, c1: utf8('abc'), v11: 42.125 },
    { c0: 1593604801, c1: utf8('def'), v11: 7.7 },
  ],
};

if (!isPresent) {
  test.skip('the files of apache/parquet-testing (set BALLPARK_TEST_DATA to its parent)', () => {});
} else {
  const names = readdirSync(folder).filter((name) => name.endsWith('.parquet'));

  describe.each(names)('%s', (name) => {
    const path = join(folder, name);
    const expected = async (): Promise<Row[]> =>
      KNOWN[name] ?? query(`FROM read_parquet(${sqlString(path)})`);

    test.each(schedulers)('reads whole and in pieces, %s', async (_, scheduler) => {
      const rows = await expected();
      expectRows(await rowsOf(readParquet(path), { scheduler }), rows);
      const partitionRows = Math.ceil((rows.length + 1) / 7);
      expectRows(await rowsOf(readParquet(path), { scheduler, partitionRows }), rows);
    });

    test('survives a trip through Arrow', async () => {
      const state = await finalOf(readParquet(path));
      const again = await finalOf(throughArrow(state));
      expect(again.schema).toEqual(state.schema);
      expectRows(again.rows(), state.rows());
    });
  });

  const withCsv = names
    .map((name) => [name, join(folder, name.replace('.parquet', '_expect.csv'))])
    .filter(([, csv]) => existsSync(csv));

  test.each(withCsv)('%s equals the values published beside it', async (name, csv) => {
    const asText = (row: Row): unknown[] => Object.values(row).map((v) => v?.toString() ?? null);
    const expected = await query(`FROM read_csv(${sqlString(csv)}, all_varchar = true)`);
    expect((await rowsOf(readParquet(join(folder, name)))).map(asText)).toEqual(
      expected.map(asText),
    );
  });
}
