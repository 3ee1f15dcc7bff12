import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import {
  columnOf,
  dictionaryColumn,
  encodeUtf8,
  formatScalar,
  INT32,
  parseTypeName,
  STRING,
  type Column,
  type DataType,
  type Scalar,
} from '@ballpark/core';
import { encodeCsv, encodeJson, encodeNdjson, plainSpeller } from '../src/index.js';
import type { ColumnarRows, CsvOptions } from '../src/index.js';

function rowsOf(type: DataType, column: Column, name = 'x'): ColumnarRows {
  const batch = { length: column.length, columns: new Map([[name, column]]) };
  return { fields: [{ name, type }], batches: [batch] };
}

function textOf(chunks: Iterable<Uint8Array>): string {
  return Buffer.concat([...chunks]).toString();
}

/** One value as CSV and as JSON, which must not depend on how its column is stored. */
function spellings(type: DataType, value: Scalar, options?: CsvOptions): string[] {
  const flat = columnOf(type, [value]);
  const [direct, coded] = [flat, dictionaryColumn(new Int32Array(1), flat)].map((column) => [
    textOf(encodeCsv(rowsOf(type, column), options)).slice('x\n'.length, -1),
    textOf(encodeNdjson(rowsOf(type, column))).slice('{"x":'.length, -2),
  ]);
  expect(coded).toEqual(direct);
  return direct;
}

it.each<[string, Scalar, string, string]>([
  ['int32', null, '', 'null'],
  ['string', null, '', 'null'],
  ['boolean', 1, 'true', 'true'],
  ['int64', -9007199254740991, '-9007199254740991', '-9007199254740991'],
  ['int64', 9007199254740993n, '9007199254740993', '9007199254740993'],
  ['decimal(9,2)', -5, '-0.05', '-0.05'],
  [
    'decimal(38,20)',
    -(10n ** 30n) - 1n,
    '-10000000000.00000000000000000001',
    '-10000000000.00000000000000000001',
  ],
  ['float32', Math.fround(0.1), '0.1', '0.1'],
  ['float64', 1e300, '1e+300', '1e+300'],
  ['float64', NaN, 'nan', '"NaN"'],
  ['float64', -Infinity, '-inf', '"-Infinity"'],
  ['date', -14245, '1931-01-01', '"1931-01-01"'],
  ['date', -719528, '0001-01-01 (BC)', '"0000-01-01"'],
  ['date', 2932897, '10000-01-01', '"+010000-01-01"'],
  ['timestamp(s)', -719529 * 86400, '0002-12-31 (BC) 00:00:00', '"-000001-12-31T00:00:00Z"'],
  ['timestamp(ns)', -1, '1969-12-31 23:59:59.999999999', '"1969-12-31T23:59:59.999999999Z"'],
  ['time(ms)', 1500, '00:00:01.5', '"00:00:01.5"'],
  ['binary', Uint8Array.of(0, 255), '\\x00ff', '"\\\\x00ff"'],
])('writes the %s %p as %s', (name, value, csv, json) => {
  expect(spellings(parseTypeName(name), value)).toEqual([csv, json]);
});

it.each([
  ['', '""', '""'],
  ['plain', 'plain', '"plain"'],
  ['a,"b"', '"a,""b"""', '"a,\\"b\\""'],
  ['a\r\nb', '"a\r\nb"', '"a\\r\\nb"'],
  [' a', '" a"', '" a"'],
  ['a ', '"a "', '"a "'],
  ['東京\\', '東京\\', '"東京\\\\"'],
  ['\x1b\x7f\x9b\u202e', '\x1b\x7f\x9b\u202e', '"\\u001b\\u007f\\u009b\\u202e"'],
])('writes the text %j', (text, csv, json) => {
  expect(spellings(STRING, encodeUtf8(text))).toEqual([csv, json]);
});

it.each(['=A1', '+A1', '-1+A1', '@SUM(A1)', '\t1', ' =A1', '＝A1'])(
  'defuses the formula %j',
  (text) => {
    expect(spellings(STRING, encodeUtf8(text))[0]).toBe(`'${text}`);
    expect(spellings(STRING, encodeUtf8(text), { keepsFormulas: true })[0]).toBe(
      /^\s/.test(text) ? `"${text}"` : text,
    );
    expect(textOf(encodeCsv(rowsOf(INT32, columnOf(INT32, []), text)))).toBe(`'${text}\n`);
  },
);

it.each(['-', '-1.5', '+4712345678', 'a=b'])('does not take %j for a formula', (text) => {
  expect(spellings(STRING, encodeUtf8(text))[0]).toBe(text);
});

it('spells out control characters in CSV when asked', () => {
  const [csv] = spellings(STRING, encodeUtf8('a\n\x1b\x9b'), { escapesControls: true });
  expect(csv).toBe('a\\n\\u001b\\u009b');
});

it('writes nested values as JSON, with every digit', () => {
  const type: DataType = {
    kind: 'struct',
    fields: [
      { name: '__proto__', type: { kind: 'list', item: parseTypeName('int64') } },
      { name: '2', type: { kind: 'map', key: INT32, value: STRING } },
    ],
  };
  const json = '{"__proto__":[9007199254740993,null],"2":{"7":"a"}}';
  const value = [[9007199254740993n, null], [[7, encodeUtf8('a')]]];
  expect(spellings(type, value)).toEqual([`"${json.replaceAll('"', '""')}"`, json]);
});

it('writes any decimal as formatScalar does', () => {
  const property = fc.property(fc.maxSafeInteger(), fc.nat(38), (value, scale) => {
    const type: DataType = { kind: 'decimal', precision: 38, scale };
    const expected = formatScalar(value, type);
    expect(spellings(type, value)).toEqual([expected, expected]);
    expect(plainSpeller(type)(value)).toBe(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

it('writes a JSON array of no rows, and one of many in bounded chunks', () => {
  expect(textOf(encodeJson(rowsOf(INT32, columnOf(INT32, []))))).toBe('[]\n');
  const values = Array.from({ length: 30_000 }, (_, i) => i);
  const { fields, batches } = rowsOf(INT32, columnOf(INT32, values));
  const chunks = [...encodeJson({ fields, batches: [...batches, ...batches] })];
  expect(Math.max(...chunks.map(({ length }) => length))).toBeLessThan(70_000);
  expect(textOf(chunks).replaceAll('\n', '')).toBe(
    JSON.stringify([...values, ...values].map((x) => ({ x }))),
  );
});
