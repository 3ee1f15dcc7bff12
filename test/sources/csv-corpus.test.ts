import { readdirSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { BallparkError, readCsv, type CsvReadOptions } from 'ballpark';
import fc from 'fast-check';
import { expectRows, finalOf, rowsOf, sqlString, useSchedulers, useWorkspace } from './support.js';

const SEED = 6;
const VEGA = 'node_modules/vega-datasets/data';
const workspace = await useWorkspace();

describe('vega-datasets', () => {
  /** DuckDB leaves these dates as text unless it is told their spelling. */
  const HELP: Record<string, string> = {
    'sp500.csv': ", dateformat = '%b %d %Y'",
    'stocks.csv': ", dateformat = '%b %d %Y'",
  };

  it.each(readdirSync(VEGA).filter((name) => /\.[ct]sv$/.test(name)))(
    '%s agrees with DuckDB',
    async (name) => {
      const path = `${VEGA}/${name}`;
      const state = await finalOf(readCsv(path));
      const expected = await workspace.query(
        `FROM read_csv(${sqlString(path)}${HELP[name] ?? ''})`,
      );
      const rows = state.rows();
      const differs = (row: object, i: number): boolean =>
        JSON.stringify(row) !== JSON.stringify(expected[i]);
      const first = rows.findIndex(differs);
      expect([state.numRows, rows[first]]).toEqual([expected.length, expected[first]]);
      expect(state.warnings).toEqual([]);
    },
  );
});

it('TPC-H text is read as by DuckDB, with the spaces around its comments', async () => {
  const words = ['wake', 'carefully', 'among', 'the', 'final', 'deposits'];
  const prose = words.join(' ').repeat(3);
  const lines = Array.from(
    { length: 40 },
    (_, i) => `${i}|${prose.slice(i, i + 5 + (i % 18))}|${i}.10|`,
  );
  const path = workspace.write('part.txt', lines.join('\n'));
  const expected = await workspace.query(
    `SELECT * EXCLUDE column3 FROM read_csv(${sqlString(path)})`,
  );
  expectRows(await rowsOf(readCsv(path)), expected);
});

describe('ranges', () => {
  const word = fc
    .array(fc.constantFrom('a', 'é', '😀', '"', ',', '\n', '\r\n', ' ', '1'), { maxLength: 6 })
    .map((parts) => `x${parts.join('')}`);
  const rows = fc.array(fc.record({ s: word, n: fc.option(fc.integer()), t: word }), {
    minLength: 1,
    maxLength: 25,
    size: 'max',
  });
  const quoted = (text: string): string =>
    /[",\n ]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

  it('of any size give the rows that were written', async () => {
    const ends = fc.constantFrom('\n', '\r\n', '\r', '\r\n\r\n');
    const sizes = fc.integer({ min: 1, max: 8 });
    const property = fc.asyncProperty(rows, ends, sizes, async (written, end, partitionRows) => {
      const lines = written.map(({ s, n, t }) => [quoted(s), n, quoted(t)].join());
      const edf = readCsv(workspace.write('ranges.csv', ['s,n,t', ...lines].join(end)));
      expect(await rowsOf(edf)).toEqual(written);
      expect(await rowsOf(edf, { partitionRows })).toEqual(written);
    });
    await fc.assert(property, { seed: SEED, numRuns: 60 });
  });

  it.each(useSchedulers())(
    'agree with DuckDB on a line break in every row, %s',
    async (_, scheduler) => {
      const lines = Array.from(
        { length: 12_000 },
        (_, i) => `${i},"é${i % 7}\r\n${i},""x""",${i / 7}\r\n`,
      );
      const path = workspace.write('breaks.csv', `id,note,x\r\n${lines.join('')}`);
      const state = await finalOf(readCsv(path), { scheduler, partitionRows: 331 });
      expectRows(state.rows(), await workspace.query(`FROM ${sqlString(path)}`));
      expect(state.warnings).toEqual([]);
    },
  );
});

describe('damage', () => {
  const ORIGINALS = [
    'id,name,price,day\r\n1,"Lee, ""A""",1.5,2024-01-02\r\n2,"b\nc",-3,2024-01-03 04:05:06\r\n3,é,,\r\n',
    '# note\nTitle;;\n\na;b;c;\n1,5;13.04.2021;true;\n1.234;03.04.2021;false;\n',
    '1|x y|9007199254740993|12:30|\n2| z|n/a|1:05 PM|\n',
    'a\tb\n"x\t1\ny\\"\t2\n',
  ];
  const byte = fc.oneof(fc.constantFrom(...Buffer.from('",;|\t\r\n \\\'#.-/:0e\0')), fc.nat(255));
  const edit = fc.record({
    at: fc.nat(200),
    cut: fc.nat(4),
    put: fc.array(byte, { maxLength: 3 }),
  });
  const options = fc.constantFrom<CsvReadOptions>(
    {},
    { skipMalformed: true },
    { skipMalformed: true, columns: ['a', 'b', 'c', 'd'], types: { a: 'int8', d: 'timestamp' } },
    { header: true, comment: '#', nullValues: ['1'], dateFormat: '%d.%m.%Y', keepEmptyRows: true },
  );

  it('gives the same rows from any ranges, or an error that is not internal', async () => {
    const edits = fc.array(edit, { minLength: 1, maxLength: 6 });
    const originals = fc.constantFrom(...ORIGINALS);
    const property = fc.asyncProperty(originals, edits, options, async (text, changes, chosen) => {
      const bytes = [...Buffer.from(text)];
      for (const { at, cut, put } of changes) bytes.splice(at % (bytes.length + 1), cut, ...put);
      const edf = readCsv(workspace.write('damaged.csv', Uint8Array.from(bytes)), chosen);
      const outcome = (partitionRows?: number): Promise<unknown> =>
        rowsOf(edf, partitionRows ? { partitionRows } : {}).catch((error: unknown) => {
          if (error instanceof BallparkError && error.code !== 'INTERNAL') return error.code;
          throw error;
        });
      expect(await outcome(1)).toEqual(await outcome());
    });
    await fc.assert(property, { seed: SEED, numRuns: 250 });
  });
});
