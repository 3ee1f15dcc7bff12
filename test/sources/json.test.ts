import { gzipSync } from 'node:zlib';
import { typeName } from '@ballpark/core';
import { describe, expect, it } from '@jest/globals';
import { aggregate, col, readJson, rowCount, select, type JsonReadOptions } from 'ballpark';
import {
  expectRows,
  failureOf,
  finalOf,
  rowsOf,
  sqlString,
  statesOf,
  useSchedulers,
  useWorkspace,
  valuesOf,
} from './support.js';

const workspace = await useWorkspace();
let files = 0;

const fileOf = (text: string | Uint8Array): string => workspace.write(`${files++}.json`, text);
const read = (text: string | Uint8Array, options?: JsonReadOptions) =>
  readJson(fileOf(text), options);
const linesOf = (values: readonly string[]): string =>
  values.map((value) => `{"a":${value}}\n`).join('');
const keyed = (count: number, from = 0): Record<string, number> =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`k${from + i}`, i]));

describe('forms', () => {
  const [A, B] = ['{"a":1,"b":"é"}', '{"b":"y","a":2}'];
  const ROWS = [
    { a: 1, b: 'é' },
    { a: 2, b: 'y' },
  ];

  it.each(
    Object.entries({
      'JSON Lines': `${A}\n${B}\n`,
      'blank lines and CRLF': `\r\n${A}\r\n  \r\n${B}`,
      'CR alone': `${A}\r${B}\r`,
      'lines that end in commas': `${A},\n${B},\n`,
      'a minified array': `[${A},${B}]`,
      'an indented array': JSON.stringify(ROWS, null, 4),
      'indented objects': ROWS.map((row) => JSON.stringify(row, null, 2)).join('\n'),
      'objects end to end': A + B,
      'trailing commas': `[${A}, {"a":2,"b":"y",},\n]`,
      comments: `// exported\n[${A}, // one\n{"a": // two\n2,"b":"y"}]// end`,
      'a Markdown fence': `\`\`\`json\n[${A},\n${B}]\n\`\`\`\n`,
      'files with marks, joined': `\ufeff${A}\n\ufeff${B}\n`,
      'RFC 7464': `\x1e${A}\n\x1e${B}\n`,
      'escaped keys': `{"\\u0061":1,"b":"\\u00E9"}\n${B}`,
      'UTF-16': Buffer.from(`\ufeff[${A},${B}]`, 'utf16le'),
      'Windows-1252': Buffer.from(`${A}\n${B}`, 'latin1'),
      gzip: gzipSync(`[${A},${B}]`),
    }),
  )('reads %s', async (_, text) => {
    expect(await rowsOf(read(text))).toEqual(ROWS);
    expect(await rowsOf(read(text), { partitionRows: 1, order: 'random' })).toEqual(
      expect.arrayContaining(ROWS),
    );
  });

  it.each([
    '{\n "data": [{"a": 1}, {"b": 2.5}],\n "next": "x"\n}',
    '[1, 2, null]',
    '[[1, 2], [3]]',
    '[1, 2]\n[3]\n',
    '"x"\n"y"\n',
    '[null, {"a": 1}, {}, null]',
    '[]',
  ])('agrees with DuckDB on %j', async (text) => {
    const path = fileOf(text);
    expectRows(
      await rowsOf(readJson(path)),
      await workspace.query(`FROM read_json(${sqlString(path)})`),
    );
  });

  it('counts rows that have no keys', async () => {
    expect(await valuesOf(read('[{}, {}]').pipe(aggregate({ n: rowCount() })))).toEqual([2]);
  });

  it.each([
    ['[{"a":1},\n{"a":2}', /line 2 .*cut short/],
    ['[{"a":1},\n{"a":2},\n', /cut short/],
    ['[', /cut short/],
    ['{"a":1}\n{"a":"x', /line 2 .*cut short/],
    ['{"a":1}\n{"a":\n{"a":3}\n', /line 2 .*the line ends before its row.*skipMalformed/],
    ['[{"a":1}]\nDone.', /line 2 .*"Done\." where the end of the file/],
    ['[{"a":1}\n{"a":2}]', /line 2 .*a comma or "]"/],
    ['[{"a":1},\n7]', /line 2 .*"7", and not an object/],
    ["{'a': 1}", /double quotes/],
    ['{"a": None}', /true, false and null/],
    ['/* note */ []', /comments/],
    ['{"a": 007}', /start with a zero/],
    ['{"a": "C:\\dir"}', /an escape/],
    ['{"a": "x\0"}', /control character|not text|binary/],
    ['[{"a": "x\ny"}]', /line break/],
    ['1,2\n3,4\n', /line 1 /],
    [`{"a":${'['.repeat(100_000)}`, /nested more than 256 deep/],
  ])('names the cause of fault %#', async (text, message) => {
    expect(await failureOf(read(text))).toMatchObject({
      code: 'INVALID_FILE',
      message: expect.stringMatching(message),
    });
  });
});

describe('types', () => {
  const at = (text: string): Date => new Date(text);

  it.each<[string[], string, unknown[]]>([
    [['true', 'null', 'false'], 'boolean', [true, null, false]],
    [['null'], 'null', [null]],
    [
      ['-0', '9007199254740993', '-9223372036854775808'],
      'int64',
      [0, 9007199254740993n, -(2n ** 63n)],
    ],
    [['1', 'null', '9223372036854775808'], 'int128', [1, null, 2n ** 63n]],
    [
      ['1', '2.5', '1E3', '123456789012345680000'],
      'float64',
      [1, 2.5, 1000, 123456789012345680000],
    ],
    [['NaN', '-Infinity', 'Infinity'], 'float64', [NaN, -Infinity, Infinity]],
    [['"007"', '""', '"a\tb"'], 'string', ['007', '', 'a\tb']],
    [['"1931-02-28"'], 'date', [at('1931-02-28')]],
    [
      ['"2024-01-02T03:04:05.5\\u002B02:30"', '"9999-12-31 23:59:59"', '"2024-01-02"'],
      'timestamp(us)',
      [at('2024-01-02T00:34:05.5Z'), at('9999-12-31T23:59:59Z'), at('2024-01-02')],
    ],
    [['"1969-12-31T23:59:59.999999999Z"'], 'timestamp(ns)', [new Date(-1)]],
    [['"23:59:01"'], 'time(us)', ['23:59:01']],
    [['[]', '[1, null]', 'null', '[2.5]'], 'list<float64>', [[], [1, null], null, [2.5]]],
    [
      ['{"x":1}', '{"y":["z"],"x":2}', '{}'],
      'struct<"x": int64, "y": list<string>>',
      [
        { x: 1, y: null },
        { x: 2, y: ['z'] },
        { x: null, y: null },
      ],
    ],
    [['{}'], 'map<string, null>', [{}]],
    [
      [keyed(150), keyed(150, 150)].map((map) => JSON.stringify(map)),
      'map<string, int64>',
      [keyed(150), keyed(150, 150)],
    ],
  ])('infers case %#', async (values, type, expected) => {
    const state = await finalOf(read(linesOf(values)));
    expect(state.schema.map((field) => typeName(field.type))).toEqual([type]);
    expect(state.rows()).toEqual(expected.map((a) => ({ a })));
    expect(state.warnings).toEqual([]);
    expect(state.toArrow().numRows).toBe(values.length);
  });

  it.each<[string[], unknown[], RegExp]>([
    [['1.50', '"n/a"', 'null'], ['1.50', 'n/a', null], /"a" has numbers and strings/],
    [['[1, {"b": " ]"}, ]', 'true'], ['[1,{"b":" ]"}]', 'true'], /booleans and lists/],
    [['9007199254740993', '0.5'], ['9007199254740993', '0.5'], /no one type holds/],
    [['9'.repeat(40)], ['9'.repeat(40)], /no one type holds/],
    [['{"b":[1,"x"],"c":1}'], [{ b: ['1', 'x'], c: 1 }], /under "b"/],
    [['"\\ud83d\\ude00 \\ud83d!"'], ['😀 \ufffd!'], /half of a character/],
    [['"9"', '"-10.5"'], ['9', '-10.5'], /numbers in quotes/],
    [['"2023-02-28"', '"2023-02-29"'], ['2023-02-28', '2023-02-29'], /seems to hold dates/],
    [['"03\\/04\\/2021"', '"4 Mar 2021"'], ['03/04/2021', '4 Mar 2021'], /seems to hold dates/],
    [['"x","a":2'], [2], /same key twice/],
    [['{"b":1,"b":2}'], [{ b: 2 }], /same key twice/],
  ])('warns of case %#', async (values, expected, warning) => {
    const state = await finalOf(read(linesOf(values)));
    expect(state.rows()).toEqual(expected.map((a) => ({ a })));
    expect(state.warnings).toEqual([expect.stringMatching(warning)]);
  });

  it('takes any key as an ordinary name', async () => {
    const text = '{"__proto__":{"__proto__":1,"constructor":2},"":3,"a\\"b":4,"A":5,"a":6}';
    expect(JSON.stringify(await rowsOf(read(text)))).toBe(`[${text}]`);
  });

  it('reads rows as maps if their keys are data', async () => {
    const rows = Array.from({ length: 3000 }, (_, i) => ({ ...keyed(9), ...keyed(1, i + 9) }));
    const state = await finalOf(read(JSON.stringify(rows)));
    expect(state.rows()).toEqual(rows.map((json) => ({ json })));
    expect(state.warnings).toEqual([expect.stringContaining('seldom repeat')]);
    expect((await finalOf(read(JSON.stringify([keyed(1200), keyed(1200)])))).schema).toHaveLength(
      1200,
    );
  });

  it('refuses more columns than the limit', async () => {
    const rows = [...Array(8000).fill({ a: 1 }), keyed(50_001)];
    expect((await failureOf(read(JSON.stringify(rows)))).message).toMatch(/50000 different keys/);
  });

  it('reads values nested as deep as the limit', async () => {
    const text = `${'{"a":'.repeat(256)}1${'}'.repeat(256)}`;
    expect(JSON.stringify(await rowsOf(read(text)))).toBe(`[${text}]`);
  });
});

describe('declared types', () => {
  it.each<[NonNullable<JsonReadOptions['types']>[string], string[], unknown[]]>([
    ['decimal(20,2)', ['0.07', '"1.5"', '1.005', '1e2', 'null'], [0.07, 1.5, 1.01, 100, null]],
    ['int64', ['"9007199254740993"', '12.0', '-3'], [9007199254740993n, 12, -3]],
    ['float64', ['9007199254740993', '"2.5"'], [2 ** 53, 2.5]],
    ['string', ['1.0', '"2024-01-02"', '{"b": [1]}'], ['1.0', '2024-01-02', '{"b":[1]}']],
    ['timestamp(ms)', ['"2001/01/01 00:47"'], [new Date('2001-01-01T00:47Z')]],
    ['boolean', ['"yes"', '0', 'true'], [true, false, true]],
  ])('reads %s', async (a, values, expected) => {
    const state = await finalOf(read(linesOf(values), { types: { a } }));
    expect(state.rows()).toEqual(expected.map((a) => ({ a })));
    expect(state.warnings).toEqual([]);
  });

  it.each(['128', '2.5', '"x"', '""', '[1]', 'NaN'])('refuses %s as an int8', async (value) => {
    const { message } = await failureOf(read(linesOf(['1', value]), { types: { a: 'int8' } }));
    expect(message).toMatch(/line 2 .*"a" holds .*which int8 cannot hold/);
  });
});

describe('skipMalformed', () => {
  const LINES = [
    'id":0}',
    '{"id":1,"n":1}',
    '{"id":2,"n":',
    '{"id":3,"n":"x","late":1}',
    '{"id":4}}',
    '7',
    '{"id":5}{"id":6}',
    '{"id":',
  ];

  it.each([1, 1000])(
    'keeps the same rows for any columns, in ranges of %i',
    async (partitionRows) => {
      const edf = read(LINES.join('\n'), { skipMalformed: true, types: { n: 'int32' } });
      const state = await finalOf(edf, { partitionRows });
      expect(state.rows()).toEqual([
        { id: 1, n: 1 },
        { id: 5, n: null },
        { id: 6, n: null },
      ]);
      expect(state.warnings).toEqual([expect.stringMatching(/\b6\b/)]);
      expect(await valuesOf(edf.pipe(select('id')), { partitionRows })).toEqual([1, 5, 6]);
    },
  );

  it('does not apply to an array', async () => {
    const { message } = await failureOf(
      read('[{"a":1},\n{"a":},\n{"a":3}]', { skipMalformed: true }),
    );
    expect(message).toMatch(/line 2 /);
    expect(message).not.toContain('skipMalformed');
  });
});

describe.each(useSchedulers())('a large file, %s', (_, scheduler) => {
  const rows: object[] = Array.from({ length: 30_000 }, (_, id) => ({
    id,
    n: id % 7,
    s: { x: id },
  }));
  rows[21_234] = { id: 21_234, n: 2.5, s: { y: 'late' }, extra: true };

  it.each([
    ['lines', rows.map((row) => JSON.stringify(row)).join('\n')],
    ['an array', JSON.stringify(rows)],
  ])('widens for late values and keys in %s', async (_, text) => {
    const path = fileOf(text);
    const options = { scheduler, partitionRows: 3000 };
    const expected = await workspace.query(`FROM read_json(${sqlString(path)}, sample_size = -1)`);
    expectRows(await rowsOf(readJson(path), options), expected);
    const states = await statesOf(readJson(path).pipe(aggregate({ n: col('n').sum() })), {
      ...options,
      order: 'random',
    });
    expect(states.length).toBeGreaterThan(5);
    expect(states.at(-1)?.rows()).toEqual([
      { n: expected.reduce((sum, { n }) => sum + Number(n), 0) },
    ]);
  });
});

it('matches the keys of files in different forms by name', async () => {
  const edf = readJson([fileOf('[{"a":1}]'), fileOf('{"b":"x","a":2.5}\n'), fileOf('[]')]);
  expect(await rowsOf(edf)).toEqual([
    { a: 1, b: null },
    { a: 2.5, b: 'x' },
  ]);
});
