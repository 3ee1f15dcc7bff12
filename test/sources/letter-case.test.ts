import { expect, test } from '@jest/globals';
import { col, readParquet, where } from 'ballpark';
import { expectRows, finalOf, rowsOf, sqlString, useWorkspace, type Row } from './support.js';

const { duckDbFile, hyparquetFile, query } = await useWorkspace();

test('columns and members whose case differs between files are one, as in DuckDB', async () => {
  const files = [
    await duckDbFile('a.parquet', 'SELECT 1 AS userId, {zipCode: 5} AS home'),
    await duckDbFile('b.parquet', 'SELECT {zipcode: 6} AS HOME, 2 AS userid'),
  ];
  const expected = await query(
    `FROM read_parquet([${files.map(sqlString).join()}], union_by_name = true)`,
  );
  const state = await finalOf(readParquet(files));
  expectRows(state.rows(), expected);
  expect(state.warnings).toContain('The column "userid" of some files is read as "userId".');
  expectRows(await rowsOf(readParquet<Row>(files).pipe(where(col('userId').eq(2)))), [expected[1]]);
});

test('they stay apart if a file has both', async () => {
  const fileOf = (...names: string[]): string =>
    hyparquetFile(`${names.length}.parquet`, {
      columnData: names.map((name, i) => ({ name, type: 'INT32', data: [i] })),
    });
  expect(await rowsOf(readParquet([fileOf('A'), fileOf('a', 'A')]))).toEqual([
    { A: 0, a: null },
    { A: 1, a: 0 },
  ]);
});
