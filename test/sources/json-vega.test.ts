import { readdirSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { readJson, sql } from 'ballpark';
import { expectRows, rowsOf, sqlString, useWorkspace } from './support.js';

const FOLDER = 'node_modules/vega-datasets/data';
const workspace = await useWorkspace();

/** Queries for the files whose rows are too many to compare quickly. */
const SUMMARIES: Record<string, string> = {
  'flights-200k.json':
    'SELECT delay, count(*) AS n, sum(distance) AS d, max(time) AS t FROM t GROUP BY delay ORDER BY delay',
};

/** Where values are mixed, DuckDB has a JSON type, whose strings keep their quotes. We have text. */
const REPLACEMENTS: Record<string, string> = { 'movies.json': "REPLACE (Title ->> '$' AS Title)" };

it.each(readdirSync(FOLDER).filter((name) => name.endsWith('.json')))(
  'agrees with DuckDB on %s',
  async (name) => {
    const path = `${FOLDER}/${name}`;
    const query = SUMMARIES[name] ?? 'SELECT * FROM t';
    const table = `SELECT * ${REPLACEMENTS[name] ?? ''} FROM read_json(${sqlString(path)}, sample_size = -1)`;
    const expected = await workspace.query(`WITH t AS (${table}) ${query}`);
    expect(expected.length).toBeGreaterThan(0);
    expectRows(await rowsOf(sql(query, { tables: { t: readJson(path) } })), expected);
  },
);
