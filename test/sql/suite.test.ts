import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { finalState, inlineScheduler, sql, withOptions } from 'ballpark';
import { Oracle } from '../properties/support/oracle.js';
import { duckDbAnswer, expectAnswer, parquetTables, type Tables } from './support/agreement.js';

// A query ends with a semicolon at the end of a line. These comments before it change what is expected:
//   -- error: TEXT    Both engines fail, and our message has this text.
//   -- refused: TEXT  We do not support it, and say so with this text.
//   -- same as: SQL   DuckDB lacks the syntax or gets it wrong, and runs this in its place.

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8');

function queriesIn(file: string) {
  return read(`queries/${file}`)
    .split(/;$/m)
    .map((text) => {
      const query = text.replace(/^--.*/gm, '').trim();
      const [error, refused, reference] = ['error', 'refused', 'same as'].map(
        (label) => new RegExp(`^-- ${label}: (.*)`, 'm').exec(text)?.[1],
      );
      return { title: query.replace(/\s+/g, ' '), query, error, refused, reference };
    })
    .filter(({ query }) => query !== '');
}

const oracle = new Oracle();
let tables: Tables;

beforeAll(async () => {
  await oracle.rows(read('tables.sql'));
  tables = await parquetTables(oracle, (rows) => (rows > 20 ? 6 : 3));
});

test('a table has several row groups', async () => {
  const { partials } = await finalState(tables.emp.pipe(withOptions({ pace: 0 })));
  expect(partials).toHaveLength(3);
});

describe.each(readdirSync(new URL('queries', import.meta.url)))('%s', (file) => {
  for (const { title, query, error, refused, reference } of queriesIn(file)) {
    test(title, async () => {
      const message = error ?? refused;
      if (message) {
        const failure = await finalState(sql(query, { tables })).catch((thrown) => thrown);
        // The lines after the first repeat the query.
        expect(failure.message?.split('\n')[0]).toContain(message);
        expect(failure.code).toMatch(refused ? /UNSUPPORTED/ : /INVALID|UNKNOWN|MISMATCH/);
        if (error) await expect(oracle.rows(query)).rejects.toThrow();
        return;
      }

      const answer = await duckDbAnswer(oracle, reference ?? query);
      const isGiven = (name: string): boolean =>
        !reference &&
        answer.names.filter((other) => other === name).length === 1 &&
        (/^[a-z_]\w*$/i.test(name) || query.includes(`"${name}"`));
      for (const optimizer of ['auto', 'off'] as const) {
        const options = { optimizer, pace: 0, scheduler: inlineScheduler };
        const { names } = await expectAnswer(query, tables, options, answer);
        expect(names).toEqual(answer.names.map((name, i) => (isGiven(name) ? name : names[i])));
      }
    });
  }
});
