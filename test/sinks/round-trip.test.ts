import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import {
  readArrow,
  readParquet,
  sql,
  withOptions,
  writeArrow,
  writeCsv,
  writeJson,
  writeParquet,
  type Edf,
} from 'ballpark';
import { cellSql, COLUMN_TYPES } from '../properties/support/column-types.js';
import { draws, runSettings } from '../properties/support/draw.js';
import { asArrow, asRows } from '../properties/support/sources.js';
import { ID, randomTable, tableSql, type TestTable } from '../properties/support/tables.js';
import { finalOf, rowsOf, sqlString, useWorkspace } from '../sources/support.js';
import { textOf } from './support.js';

const workspace = await useWorkspace();
const PARQUET = workspace.path('out.parquet');

/** With every digit, which `rows()` does not give. */
async function exactText(edf: Edf): Promise<string> {
  await writeJson(edf, workspace.path('exact.jsonl'));
  return textOf(workspace.path('exact.jsonl'));
}

async function expectSameInDuckDb(actual: string, expected: string): Promise<void> {
  const rows = (query: string): Promise<unknown> =>
    workspace.query(`SELECT COLUMNS(*)::VARCHAR FROM (${query}) AS t ORDER BY t.id`);
  expect(await rows(actual)).toEqual(await rows(expected));
}

/** The columns in their own types, from the text that DuckDB's reader gives. */
function fromText({ columns }: TestTable, reader: (types: string) => string): string {
  const all = [ID, ...columns];
  const casts = all.map(({ name, type }) =>
    type.family === 'binary' ? `unhex(${name}[3:]) AS ${name}` : `${name}::${type.sql} AS ${name}`,
  );
  return `SELECT ${casts} FROM ${reader(`{${all.map(({ name }) => `${name}: 'VARCHAR'`)}}`)}`;
}

function asBlob(_: string, hex: string): string {
  return `'${hex.replace(/../g, '\\x$&')}'::BLOB`;
}

async function expectRoundTrips(table: TestTable, edf: Edf): Promise<void> {
  const [expected, exact] = [tableSql(table), await exactText(edf)];
  expect((await writeParquet(edf, PARQUET)).rows).toBe(table.length);
  await expectSameInDuckDb(`FROM ${sqlString(PARQUET)}`, expected);
  expect(await exactText(readParquet(PARQUET))).toBe(exact);

  for (const path of ['out.arrow', 'out.arrows'].map((name) => workspace.path(name))) {
    await writeArrow(edf, path);
    expect(await exactText(readArrow(path))).toBe(exact);
    expect((await finalOf(readArrow(path))).schema).toEqual((await finalOf(edf)).schema);
  }

  const [csv, json] = [workspace.path('out.tsv.gz'), workspace.path('out.json')];
  await writeCsv(edf, csv, { keepFormulas: true });
  const dialect = `sep = '\t', header = true, auto_detect = false, allow_quoted_nulls = false`;
  const csvReader = (types: string): string =>
    `read_csv(${sqlString(csv)}, ${dialect}, columns = ${types})`;
  await expectSameInDuckDb(fromText(table, csvReader), expected);

  await writeJson(edf, json);
  // DuckDB would read the long numbers through a double.
  const quoted = textOf(json).replace(/(?<=[{,]"\w+":)(-?\d[\d.e+-]*)/g, '"$1"');
  const jsonReader = (types: string): string =>
    `read_json(${sqlString(workspace.write('quoted.json', quoted))}, format = 'array', columns = ${types})`;
  await expectSameInDuckDb(fromText(table, jsonReader), expected);
}

it.each([1, 40])('keeps the edge values of every type, each %i times', async (run) => {
  const columns = COLUMN_TYPES.map((type, i) => {
    return { name: `c${i}`, type, pool: [null, ...type.edges], run, stride: 1 };
  });
  const table = { length: run * Math.max(...columns.map(({ pool }) => pool.length)), columns };
  await expectRoundTrips(table, asRows(table));
});

it('keeps random tables, however they are cut and stored', async () => {
  const property = fc.asyncProperty(draws, async (draw) => {
    const given = randomTable(draw);
    const table = { ...given, length: Math.min(given.length, 300) };
    const source = draw.oneIn(2) ? asRows(table) : await asArrow(table, true);
    const partitionRows = draw.pick([1000, 37]);
    await expectRoundTrips(table, source.pipe(withOptions({ partitionRows })));
  });
  await fc.assert(property, runSettings(15));
});

it('writes statistics by which no reader skips a row that matches', async () => {
  const property = fc.asyncProperty(draws, async (draw) => {
    const table = { ...randomTable(draw), length: draw.pick([2, 5, 60]) };
    await writeParquet(asRows(table), PARQUET);
    for (const { name, type, pool } of table.columns) {
      const operator = draw.pick(['=', '<', '>', '>=', '<>']);
      const cell = draw.pick(draw.oneIn(3) ? type.edges : pool);
      const value = cellSql(cell, type);
      const test = cell === null ? `${name} IS NULL` : `${name} ${operator} ${value}`;
      const query = (from: string): string => `SELECT id FROM ${from} WHERE ${test} ORDER BY id`;
      const expected = await workspace.query(query(`(${tableSql(table)})`));
      expect(await workspace.query(query(sqlString(PARQUET)))).toEqual(expected);
      const ours = sql(query('t').replace(/unhex\('(\w*)'\)/, asBlob), {
        tables: { t: readParquet(PARQUET) },
      });
      expect(await rowsOf(ours)).toEqual(await rowsOf(ours, { optimizer: 'off' }));
    }
  });
  await fc.assert(property, runSettings(20));
});

it('keeps nested values, with nulls and empty ones at each level, over many pages', async () => {
  const orNull = (every: number, value: string): string => `IF(id % ${every} = 0, NULL, ${value})`;
  const items = `[${orNull(3, 'x')} FOR x IN range(id % 4)]`;
  const source = await workspace.duckDbFile(
    'nested.parquet',
    `SELECT id, ${orNull(5, `[${orNull(7, items)}, [], ${items}]`)} AS lists,
      ${orNull(11, `{a: ${orNull(2, `'é' || id`)}, "b.c": {d: ${orNull(13, 'id % 2 = 0')}, e: [id / 4::DECIMAL(30,2)]}}`)} AS struct,
      ${orNull(17, `MAP(['k', 'l'][:id % 3], [${orNull(4, `{f: ${items}, g: 1.5::DECIMAL(30,2)}`)}, NULL][:id % 3])`)} AS map
    FROM range(6000) AS numbers(id)`,
  );
  await writeParquet(readParquet(source), PARQUET);
  await expectSameInDuckDb(`FROM ${sqlString(PARQUET)}`, `FROM ${sqlString(source)}`);
  await writeArrow(readParquet(source), workspace.path('nested.arrow'));
  const exact = await exactText(readParquet(source));
  expect(await exactText(readParquet(PARQUET))).toBe(exact);
  expect(await exactText(readArrow(workspace.path('nested.arrow')))).toBe(exact);
});
