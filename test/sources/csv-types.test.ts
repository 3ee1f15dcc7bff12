import { describe, expect, it } from '@jest/globals';
import { aggregate, col, readCsv, rowCount, select, type CsvReadOptions, type Edf } from 'ballpark';
import { typeName } from '@ballpark/core';
import { failureOf, finalOf, rowsOf, useWorkspace, valuesOf } from './support.js';

const workspace = await useWorkspace();
const at = (text: string): Date => new Date(text.length > 10 ? `${text}Z` : text);

/** A file whose first column `v` has these values. */
function column(values: readonly string[], options: CsvReadOptions = {}, separator = ','): Edf {
  const lines = values.map(
    (value) => `${value.includes(separator) ? `"${value}"` : value}${separator}1`,
  );
  return readCsv(
    workspace.write('column.csv', [`v${separator}n`, ...lines, ''].join('\n')),
    options,
  );
}

async function read(...given: Parameters<typeof column>): Promise<[string, unknown[], string]> {
  const state = await finalOf(column(...given));
  const values = state.rows().map(({ v }) => v);
  return [typeName(state.schema[0].type), values, state.warnings.join('\n')];
}

describe('the type of a column', () => {
  it.each<[string[], string, unknown[]]>([
    [['', ' '], 'null', [null, null]],
    [['true', 'FALSE', ''], 'boolean', [true, false, null]],
    [['1', ' -2 ', '+3', '−4', '-0'], 'int64', [1, -2, 3, -4, 0]],
    [['9007199254740993', '1'], 'int64', [9007199254740993n, 1]],
    [['18446744073709551617', ''], 'int128', [18446744073709551617n, null]],
    [['1', '.5', '1E+03', '5.', 'NaN', '-inf'], 'float64', [1, 0.5, 1000, 5, NaN, -Infinity]],
    [['1.234', '12'], 'float64', [1.234, 12]],
    [['1,234.5', '1,000', '12,34,567'], 'float64', [1234.5, 1000, 1234567]],
    [['1,234,567', '1,000'], 'int64', [1234567, 1000]],
    [['2024-02-29', '1931/5/6'], 'date', [at('2024-02-29'), at('1931-05-06')]],
    [['03/04/2021', '13/04/2021'], 'date', [at('2021-04-03'), at('2021-04-13')]],
    [['3/4/2021', '4/13/2021'], 'date', [at('2021-03-04'), at('2021-04-13')]],
    [['01/01/2021'], 'date', [at('2021-01-01')]],
    [
      ['Jan 2 2000', '2 Jan 2000', 'January 2nd, 2000', '02-JAN-2000'],
      'date',
      Array(4).fill(at('2000-01-02')),
    ],
    [['9:05', '1:02:03.5 PM', '12:00 am'], 'time(us)', ['09:05:00', '13:02:03.5', '00:00:00']],
    [
      [
        '2024-01-02',
        '2024-01-02T05:30:00+05:30',
        '2024-01-01 19:00-0500',
        '2024-01-02 00:00:00.0000001 UTC',
      ],
      'timestamp(us)',
      Array(4).fill(at('2024-01-02')),
    ],
    [['9999-12-31 23:59:59.999'], 'timestamp(us)', [at('9999-12-31T23:59:59.999')]],
    [
      ['1/13/2024 1:05 PM', 'Sat, 13 Jan 2024 13:05:00 GMT'],
      'timestamp(us)',
      Array(2).fill(at('2024-01-13T13:05')),
    ],
  ])('of %j is %s', async (texts, type, values) => {
    expect(await read(texts)).toEqual([type, values, '']);
  });

  it.each([
    [['00731', '12345']],
    [['+4712345678', '+4787654321']],
    [['1'.repeat(40), '1']],
    [['1e999', '1']],
    [['1.2.10', '1.3.11']],
    [['10.0.0.1', '192.168.100.200', '10.0.0.2']],
    [['NA', 'None', '-']],
    [['NA', 'EU', 'null']],
    [['yes', 'no', 'T']],
  ])('of %j is text', async (texts) => {
    expect(await read(texts)).toEqual(['string', texts, '']);
  });

  it.each<[string[], RegExp]>([
    [['1', '2', 'about 3'], /"about 3".*nullValues/],
    [['$1.50', '$2'], /"\$1.50"/],
    [['2021-02-28', '2021-02-30'], /"2021-02-30"/],
    [['1.5', '2,5'], /"1.5" and "2,5"/],
    [['13/01/2021', '01/13/2021'], /different orders/],
    [['1', '2021-01-01'], /"1" and "2021-01-01"/],
    [['9007199254740993', '0.5'], /would round "9007199254740993"/],
  ])('of %j is text, and a warning says why', async (texts, warning) => {
    expect(await read(texts)).toEqual(['string', texts, expect.stringMatching(warning)]);
  });

  it.each<[string[], string, unknown[], RegExp]>([
    [['1', 'n/a', '#DIV/0!'], ',', [1, null, null], /"n\/a" in the column "v"[^]*"#DIV\/0!"/],
    [['(12)', '3-', '4'], ',', [-12, -3, 4], /"\(12\)"/],
    [['1,234', '5'], ',', [1234, 5], /"1,234".*decimalMark/],
    [['1,5'], ',', [1.5], /decimal comma/],
    [['1,234', '5'], ';', [1.234, 5], /"1,234".*decimalMark/],
    [['1.234', '5'], ';', [1.234, 5], /"1.234".*decimalMark/],
    [['1.234', '1.234,5', '1\u00a0234,5'], ';', [1234, 1234.5, 1234.5], /^$/],
    [['03.04.2021'], ';', [at('2021-04-03')], /day first.*dateFormat/],
    [['12/31/68', '1/2/69'], ',', [at('2068-12-31'), at('1969-01-02')], /1969 to 2068/],
  ])('of %j between %j is never a silent guess', async (texts, separator, values, warning) => {
    expect((await read(texts, {}, separator)).slice(1)).toEqual([
      values,
      expect.stringMatching(warning),
    ]);
  });

  it('takes the decimal mark from the other columns', async () => {
    const path = workspace.write('marks.tsv', 'a\tb\n1,234\t0,5\n');
    expect(await rowsOf(readCsv(path))).toEqual([{ a: 1.234, b: 0.5 }]);
  });

  it('is doubted for the days that a spreadsheet counts', async () => {
    const dates = ['date', 'day', 'OrderDate', 'shipdate', 'paid_at', 'DOB', 'Date of birth'];
    const names = [...dates, 'n', 'sales_per_day', 'time_ms', 'candidate', 'lat'];
    const text = `${names.join()}\n${names.map(() => 45292).join()}\n`;
    const { warnings } = await finalOf(readCsv(workspace.write('days.csv', text)));
    expect(warnings).toEqual(dates.map((name) => expect.stringMatching(`"${name}".*"45292"`)));
  });

  it.each([
    [['03/04/2021', '05/06/2021'], /"v".*"03\/04\/2021".*dateFormat/],
    [['1,234', '5'], /"v".*"1,234".*decimalMark/],
  ])('of %j needs an option, but only to be read', async (texts, message) => {
    expect((await failureOf(column(texts, {}, '\t'))).message).toMatch(message);
    expect(await valuesOf(column(texts, {}, '\t').pipe(select('n')))).toEqual([1, 1]);
  });
});

describe('a late value', () => {
  const many = (text: string): string[] => Array<string>(50_000).fill(text);

  it.each<[string, string[], string, unknown[]]>([
    ['12345', ['2.5'], 'float64', [12345, 2.5]],
    ['12345', ['2.5', 'n.a.x'], 'string', ['12345', 'n.a.x']],
    ['12345', ['00731'], 'string', ['12345', '00731']],
    ['12345', ['9007199254740993'], 'int64', [12345, 9007199254740993n]],
    ['     ', ['7'], 'int64', [null, 7]],
    ['#N/A ', ['7'], 'int64', [null, 7]],
    ['1.234', ['1,5'], 'float64', [1234, 1.5]],
    [
      '2021-03-04',
      ['2021-03-04 05:06'],
      'timestamp(us)',
      [at('2021-03-04'), at('2021-03-04T05:06')],
    ],
    ['03/04/2021', ['04/13/2021'], 'date', [at('2021-03-04'), at('2021-04-13')]],
  ])('after %j many times, %j, gives %s', async (usual, late, expected, ends) => {
    const [type, values] = await read([...many(usual), ...late]);
    expect([type, values.length, values[0], values.at(-1)]).toEqual([
      expected,
      50_000 + late.length,
      ...ends,
    ]);
  });
});

describe('options for values', () => {
  it.each<[CsvReadOptions, string[], unknown[]]>([
    [{ decimalMark: ',' }, ['1.234', '1,234'], [1234, 1.234]],
    [{ decimalMark: '.' }, ['1.234', '1,234'], [1.234, 1234]],
    [{ nullValues: ['-999', 'x'] }, ['-999', 'x', '', '1'], [null, null, null, 1]],
    [{ nullValues: ['NA'] }, ['NA', 'EU'], [null, 'EU']],
    [
      { dateFormat: '%m/%d/%Y' },
      ['03/04/2021', '3/4/2021 5:06'],
      [at('2021-03-04'), at('2021-03-04T05:06')],
    ],
    [{ dateFormat: '%y-%d-%m %I.%M %p' }, ['21-03-04 5.06 pm'], [at('2021-04-03T17:06')]],
    [{ dateFormat: { v: '%Y%m%d' } }, ['20210304'], [at('2021-03-04')]],
    [{ dateFormat: { v: '%b %Y' } }, ['Mar 2021'], [at('2021-03-01')]],
    [{ types: { v: 'string' } }, ['1.50', ' a '], ['1.50', ' a ']],
    [{ types: { v: 'binary' } }, ['a'], [Uint8Array.of(97)]],
    [{ types: { v: 'boolean' } }, ['yes', '0'], [true, false]],
    [{ types: { v: 'int16' } }, ['00731', '2.0', '1e3'], [731, 2, 1000]],
    [{ types: { v: 'uint64' } }, ['18446744073709551615'], [18446744073709551615n]],
    [{ types: { v: 'float32' } }, ['0.1'], [Math.fround(0.1)]],
    [{ types: { v: 'decimal(9,2)' } }, ['0.07', '-3', '1.005'], [0.07, -3, 1.01]],
    [
      { types: { v: 'date' } },
      ['3/4/2021', '4/13/2021 5:06'],
      [at('2021-03-04'), at('2021-04-13')],
    ],
  ])('%j reads %j', async (options, texts, values) => {
    expect((await read(texts, options)).slice(1)).toEqual([values, '']);
  });

  it.each([
    ['decimal(38,10)', '-1234567890123456789012345678.0123456789'],
    ['timestamp(ns)', '2024-01-02 03:04:05.123456789'],
    ['time(ns)', '03:04:05.123456789'],
  ] as const)('%s keeps every digit', async (type, text) => {
    const edf = column([text], { types: { v: type } });
    expect(await valuesOf(edf.pipe(select({ v: col('v').cast('string') })))).toEqual([text]);
  });

  it.each([
    ['int8', '128'],
    ['int64', '2.5'],
    ['int64', 'n/a'],
    ['float64', '1,234'],
    ['decimal(3,2)', '10'],
    ['date', '2021-02-30'],
    ['timestamp(ns)', '9999-01-01'],
  ] as const)('%s does not take %j', async (type, text) => {
    const error = await failureOf(column(['', text], { types: { v: type } }));
    expect(error.message).toMatch(/line 3 .*"v"/);
    expect(error.message).toContain(`"${text}", which does not fit ${type}`);
  });

  it('skips the same rows whichever columns are read', async () => {
    const path = workspace.write('unfit.csv', 'a,b\n1,2\na,b\n3\n5,6\n');
    const edf = readCsv(path, { types: { a: 'int32' }, skipMalformed: true });
    const state = await finalOf(edf.pipe(select('b')));
    expect(state.rows()).toEqual([{ b: 2 }, { b: 6 }]);
    expect(state.warnings).toContainEqual(expect.stringMatching(/Skipped 2 .*line 3/));
    expect(await valuesOf(edf.pipe(aggregate({ n: rowCount() })))).toEqual([2]);
  });
});
