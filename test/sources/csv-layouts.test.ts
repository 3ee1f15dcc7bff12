import { describe, expect, it } from '@jest/globals';
import { readCsv, select, type CsvReadOptions } from 'ballpark';
import { failureOf, finalOf, rowsOf, useWorkspace, valuesOf } from './support.js';

const workspace = await useWorkspace();
const csv = (text: string | Uint8Array, options: CsvReadOptions = {}, name = 'file.csv') =>
  readCsv(workspace.write(name, text), options);
const namesOf = async (...given: Parameters<typeof csv>): Promise<string[]> =>
  Object.keys((await rowsOf(csv(...given)))[0]);

const CLEAN = 'name,price,n\nZoë,1.5,3\nBob Lee,-20.25,4\n';
const ROWS = [
  { name: 'Zoë', price: 1.5, n: 3 },
  { name: 'Bob Lee', price: -20.25, n: 4 },
];

describe('a file that is saved in another way', () => {
  it.each<[string, string | Uint8Array]>([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['bars', CLEAN.replaceAll(',', '|')],
    ['a line that names the separator', `sep=:\r\n${CLEAN.replaceAll(',', ':')}`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['mixed line ends', CLEAN.replace('\n', '\r\n').replace('3\n', '3\r')],
    ['no last line end', CLEAN.trimEnd()],
    ['the end mark of DOS', `${CLEAN}\x1a`],
    ['empty lines', `\n${CLEAN.replaceAll('\n', '\n\n  \n')}`],
    ['a separator after each row', CLEAN.replaceAll('\n', ',\n')],
    ['a separator after each row but the header', CLEAN.replace(/(\d)\n/g, '$1,\n')],
    ['a separator after the header alone', CLEAN.replace('\n', ',\n')],
    ['a space after each separator', CLEAN.replaceAll(',', ', ')],
    ['aligned columns', 'name    | price  | n\nZoë     |    1.5 | 3\nBob Lee | -20.25 | 4\n'],
    ['quotes around all', CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ['spaces around quotes', CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
    ['single quotes', CLEAN.replace(/[^,\n]+/g, "'$&'")],
    ['spaces around names', CLEAN.replace('name,price', ' name ,price ')],
    ['a Markdown fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
  ])('is the same with %s', async (_, text) => {
    const state = await finalOf(csv(text));
    expect([state.rows(), state.warnings]).toEqual([ROWS, []]);
  });

  it.each<[string, string | Uint8Array, RegExp]>([
    ['Windows-1252', Buffer.from(CLEAN, 'latin1'), /Windows-1252/],
    ['a title', `Prices\n${CLEAN}`, /a line above.*"Prices".*skipLines/],
    ['a title with a comma', `Prices, by name\n\n${CLEAN}`, /a line above/],
    ['a padded title', `Prices,,\n,,\n${CLEAN}`, /a line above/],
    ['more titles than rows', `a b\nc d\ne f\ng h\n${CLEAN}`, /4 lines above/],
    ['details of the export', `From,shop\nOn,2024-01-01\n\n${CLEAN}`, /2 lines above/],
    ['remarks', `# by "Al\n# a, b, c\n${CLEAN}`, /2 lines above/],
    ['groups of names', `Who,What,\n${CLEAN}`, /a line above/],
    ['repeated groups of names', `Who,What,What\n${CLEAN}`, /a line above/],
    ['units', CLEAN.replace('\n', '\n,$,-\n'), /row of units.*"\$".*`header`/],
    ['units in brackets', CLEAN.replace('\n', '\n[text],[EUR],[1]\n'), /row of units/],
    ['units of which one is rare', CLEAN.replace('\n', '\nUnit,kg/m3,dozen\n'), /row of units/],
    ['dashes for units', CLEAN.replace('\n', '\n,-,-\n'), /row of units/],
    ['rows of bare separators', `${CLEAN},,\n"","",""\n`, /keepEmptyRows/],
    ['a padded value', CLEAN.replace('Zoë', ' Zoë '), /"name" has spaces.*trim/],
  ])('is the same, with a warning, with %s', async (_, text, warning) => {
    const state = await finalOf(csv(text));
    expect([state.rows(), state.warnings]).toEqual([ROWS, [expect.stringMatching(warning)]]);
  });
});

describe('the header', () => {
  it.each([
    ['1,a\n2,b\n', ['column0', 'column1']],
    ['1,5;2,5\n3,5;4,5\n', ['column0', 'column1']],
    ['00731,x\n00732,y\n', ['column0', 'column1']],
    ['NA,1\n2,3\n', ['column0', 'column1']],
    ['Ann,1990\nBob,1985\n', ['column0', 'column1']],
    ['a,b\nc,d\n', ['a', 'b']],
    ['When,What\nday,count\n2024-01-01,2\n2024-01-02,3\n', ['day', 'count']],
    ['time,mass\ns,kg\n1,2\n2,3\n', ['time', 'mass']],
    ['land,2019,2020\nPeru,5,6\n', ['2019', '2020', 'land']],
    ['#,name\n1,Ann\n', ['#', 'name']],
    [',name\n0,Ann\n', ['column0', 'name']],
    ['"a\nb",c\n1,2\n', ['a\nb', 'c']],
    ['__proto__,"a""b",x); throw 1; (\n1,2,3\n', ['__proto__', 'a"b', 'x); throw 1; (']],
  ])('of %j is %j', async (text, names) => {
    expect(await namesOf(text)).toEqual(names);
  });

  it.each(['a,a,A,a_1,,b\n1,2,3,4,5,6\n', `${'1,'.repeat(10)}1\n`, `${'1,'.repeat(9)}1\n`])(
    'gives the names that DuckDB does for %j',
    async (text) => {
      const [row] = await workspace.query(`FROM '${workspace.write('names.csv', text)}'`);
      expect(await namesOf(text)).toEqual(Object.keys(row));
    },
  );

  it.each<[string, CsvReadOptions?]>([
    ['who,x,y\nAnn,absent,sick\nBob,1,2\nCy,3,4\n'],
    ['sex,age\nm,-\nf,1\nf,2\n'],
    ['x,y\nNA,NA\n1,2\n3,4\n'],
    ['x,y\n-,-\n1,-\n3,4\n'],
    ['x,y\nnone yet,none yet\n1,2\n3,4\n'],
    ['x,y\n5 kg,$3\n1,2\n3,4\n'],
    ['x,y\ns,kg\n1,2\n3,4\n', { header: true }],
    ['x,y\nday,count\n1,2\n3,4\n', { skipLines: 0 }],
  ])('does not take in the second row of %j', async (text, options = {}) => {
    expect((await finalOf(csv(text, options))).numRows).toBe(3);
  });

  it('is named as the cause if it comes again among numbers', async () => {
    const part = `x\n${'1\n'.repeat(300)}`;
    expect((await finalOf(csv(part + part))).warnings.join()).toContain('the header comes again');
  });

  it('may be replaced by names that differ only in case', async () => {
    const edf = csv('1,2\n', { columns: ['a', 'A'], types: { a: 'string' } });
    expect(await rowsOf(edf)).toEqual([{ a: '1', A: 2 }]);
  });

  it('is doubted if it recurs', async () => {
    const { warnings } = await finalOf(csv('red,fox\nblue,hen\nred,owl\n'));
    expect(warnings).toEqual([expect.stringContaining('`header`')]);
  });

  it('may be all there is', async () => {
    const { schema, numRows } = await finalOf(csv('a,b\n'));
    expect([JSON.stringify(schema).match(/"null"/g)?.length, numRows]).toEqual([2, 0]);
  });
});

describe('fields', () => {
  it.each<[string, string, unknown[]]>([
    ['doubled quotes', 'v,n\n"a ""b"", c",1\n"""",2\n', ['a "b", c', '"']],
    ['backslashes before quotes', 'v,n\n"a \\"b\\", c",1\n"d\\\\",2\n', ['a "b", c', 'd\\']],
    ['a backslash that ends a path', 'v,n\n"C:\\",1\n"D:\\",2\n', ['C:\\', 'D:\\']],
    ['stray quotes', 'v,n\n5" nail,1\n"Big" Joe,2\n"a,b",3\n', ['5" nail', '"Big" Joe', 'a,b']],
    ['open quotes between tabs', 'v\tn\n"a\t1\nb\t2\n"c" d\t3\n', ['"a', 'b', '"c" d']],
    ['quoted tabs', 'v\tn\n"a\tb"\t1\n"c\nd"\t2\n', ['a\tb', 'c\nd']],
    ['spaces within quotes', 'v,n\n" a ",1\n"",2\n', [' a ', null]],
    ['prose', `v,n\n a,1\n${'word '.repeat(8)},2\n`, [' a', 'word '.repeat(8)]],
    ['one column', 'v\na\n\n""\nb, c\nd\n', ['a', null, 'b, c', 'd']],
    ['one column with commas', 'v\nLee, Ann\nRay, Bo\n', ['Lee, Ann', 'Ray, Bo']],
    ['one column of decimal commas', 'v\n1,5\n2,25\n3\n', [1.5, 2.25, 3]],
    ['semicolons in a field', 'v,n\na;b;c,1\nd;e;f,2\n', ['a;b;c', 'd;e;f']],
  ])('are read with %s', async (_, text, values) => {
    expect(await valuesOf(csv(text))).toEqual(values);
  });

  it.each([
    ['"a \\"b\\""', 'a "b"', []],
    ['"Big" Joe', '"Big" Joe', [expect.stringContaining('read with their quotes')]],
  ])('such as %s may come late', async (field, value, warnings) => {
    const state = await finalOf(csv(`v,n\n${'"x",1\n'.repeat(1000)}${field},2\n`));
    expect([state.rows().at(-1)?.v, state.warnings]).toEqual([value, warnings]);
  });

  it('lose the space after a separator, though none goes before a quote', async () => {
    const state = await finalOf(csv('n, v\n1, Carl Smith the Younger\n2,"Dee, Fox"\n3, Al\n'));
    expect([state.rows().map(({ v }) => v), state.warnings]).toEqual([
      ['Carl Smith the Younger', 'Dee, Fox', 'Al'],
      [],
    ]);
  });

  it.each([
    ['1\t"open\n2\tb\n3\tsize 5"\n', [expect.stringContaining('look like rows')]],
    ['1\t"two\nlines"\n', []],
  ])('are doubted between tabs only if quotes hold rows: %j', async (rows, warnings) => {
    const plain = '0\ta\n'.repeat(300);
    const state = await finalOf(csv(`n\tv\n${plain}${rows}${plain}`));
    expect([state.numRows, state.warnings]).toEqual([601, warnings]);
  });

  it('keep their spaces in a .tbl file, which has no header', async () => {
    expect(await rowsOf(csv('a| b |\nc|d|\n', {}, 'region.tbl'))).toEqual([
      { column0: 'a', column1: ' b ' },
      { column0: 'c', column1: 'd' },
    ]);
  });

  it('may be many, and long', async () => {
    const names = Array.from({ length: 5000 }, (_, i) => `c${i}`);
    const wide = csv(`${names.join()}\n${names.map((_, i) => i).join()}\n`).pipe(select('c4999'));
    expect(await valuesOf(wide)).toEqual([4999]);
    const long = 'a,"\n'.repeat(500_000);
    const [value] = await valuesOf(csv(`v,n\n"${long.replaceAll('"', '""')}",1\nb,2\n`));
    expect(value === long).toBe(true);
  });
});

describe('options', () => {
  it.each<[CsvReadOptions, string, object[]]>([
    [{ separator: ' ' }, 'a b\n1 "x y"\n', [{ a: 1, b: 'x y' }]],
    [{ quote: false }, 'a,b\n"x,y"\n', [{ a: '"x', b: 'y"' }]],
    [{ quote: '~' }, 'a,b\n~x,y~,1\n', [{ a: 'x,y', b: 1 }]],
    [{ escape: '\\' }, 'a,b\n"x\\\\",1\n', [{ a: 'x\\', b: 1 }]],
    [{ comment: '//' }, '// x\na,b\n// y,z\n/,1\n', [{ a: '/', b: 1 }]],
    [{ header: false }, 'a,b\n', [{ column0: 'a', column1: 'b' }]],
    [{ header: true }, '1,2\n3,4\n', [{ 1: 3, 2: 4 }]],
    [{ columns: ['x', 'y'] }, 'a,b\n1,2\n', [{ x: 1, y: 2 }]],
    [{ columns: ['x', 'y'] }, 'a,b\n', [{ x: 'a', y: 'b' }]],
    [{ columns: ['x', 'y'] }, '1|2|\n', [{ x: 1, y: 2 }]],
    [{ skipLines: 2 }, 'x,y\n"\na,b\n1,2\n', [{ a: 1, b: 2 }]],
    [{ trim: false }, 'a, b\n1, x\n', [{ a: 1, b: ' x' }]],
    [{ keepEmptyRows: true }, 'a,b\n,\n\n', [{ a: null, b: null }]],
  ])('%j reads %j', async (options, text, rows) => {
    expect(await rowsOf(csv(text, options))).toEqual(rows);
  });

  it.each<[object, RegExp]>([
    [{ seperator: ';' }, /Did you mean "separator"/],
    [{ separator: '::' }, /separator must be one ASCII character/],
    [{ separator: '"' }, /both the separator and a quote/],
    [{ header: 'yes' }, /header must be true or false/],
    [{ columns: ['a', 'a'] }, /"a" twice/],
    [{ skipLines: -1 }, /skipLines must be a whole number/],
    [{ decimalMark: ';' }, /decimalMark must be/],
    [{ nullValues: 'NA' }, /nullValues must be a list/],
    [{ dateFormat: 'DD/MM/YYYY' }, /has no year/],
    [{ dateFormat: '%Y-%q' }, /"%q"/],
    [{ dateFormat: '%Y%m%d' }, /by column/],
    [{ dateFormat: { prise: '%Y' } }, /Did you mean "price"/],
  ])('%j is refused', async (options, message) => {
    const error = await failureOf(csv(CLEAN, options));
    expect([error.code, error.message]).toEqual([
      'INVALID_ARGUMENT',
      expect.stringMatching(message),
    ]);
  });
});

describe('a fault', () => {
  const FAULTS: [string, RegExp][] = [
    ['a,b\n1,2\n3\n5,6\n', /line 3 .*has 1 field instead of 2/],
    ['a,b\n1,2\n3,4,\n5,6\n', /line 3 .*has 3 fields instead of 2/],
    ['a,b\r\n1,2\r\n3,"4\r\n5,6\r\n', /line 3 .*quote is not closed/],
    ['a,b\n1,2\n3,"4\n5,"6"\n', /line 3 .*quote is not closed/],
    ['a,b\n3,4,5\n1,2\n5,6\n', /line 2 .*has 3 fields/],
  ];

  it.each(FAULTS)('in %j is named with its file and line', async (text, message) => {
    const error = await failureOf(csv(text));
    expect([error.code, error.message]).toEqual(['INVALID_FILE', expect.stringMatching(message)]);
    expect(error.message).toContain('file.csv');
  });

  it.each(FAULTS)('in %j is skipped and counted on request', async (text) => {
    const state = await finalOf(csv(text, { skipMalformed: true }));
    expect(state.rows().map(Object.values).flat()).toEqual([1, 2, 5, 6]);
    expect(state.warnings).toEqual([expect.stringContaining('Skipped 1 malformed row')]);
  });

  it.each<[string | Uint8Array, RegExp]>([
    ['a,b\n1,2,3\n4,5,6\n', /line 2 .*3 fields instead of 2/],
    ['a,b,c\n1,2\n4,5\n', /line 2 .*2 fields instead of 3/],
    ['a,b\n1\n', /line 2 .*1 field instead of 2/],
    ['"a,b\n1,2\n3,4\n', /line 1 .*quote/],
    [`a,b,\n${'1,2,\n'.repeat(300)}1,2,3\n`, /line 302 .*after the last column/],
    [`${'a,'.repeat(70_000)}a\n`, /more than 65536 columns/],
    ['PK\x03\x04\x14\x00', /workbook/],
    ['[{"a": 1, "b": 2}]', /readJson/],
    ['<!DOCTYPE html>\n<html>', /HTML/],
    [Uint8Array.from({ length: 500 }, (_, i) => (i * 37) % 127), /binary/],
  ])('is not taken for a layout (%#)', async (text, message) => {
    expect((await failureOf(csv(text))).message).toMatch(message);
  });

  it('may be a row of totals, which is kept with a warning', async () => {
    const { numRows, warnings } = await finalOf(csv(`${CLEAN}Total,-18.75,7\n`));
    expect([numRows, warnings]).toEqual([3, [expect.stringContaining('"Total"')]]);
  });
});
