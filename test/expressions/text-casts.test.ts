import { expect, test } from '@jest/globals';
import { col, fromRows, type TypeName } from 'ballpark';
import { typeCalled, type ColumnType } from '../properties/support/column-types.js';
import { Oracle } from '../properties/support/oracle.js';
import { asArrow, asRows } from '../properties/support/sources.js';
import { crossProduct } from '../properties/support/tables.js';
import { valuesOf } from './support.js';

const oracle = new Oracle();

const NUMBERS = [
  ...['', ' ', '0', '-0', '+7', ' 12 ', '007', '1.5', '2.5', '-2.5', '.5', '5.', '.', '-', '1e2'],
  ...['1E-2', '1.25e1', '1e', '127', '128', '-129', '127.5', '1,5', '1 2', '12a', '١٢', '0.005'],
  ...['9007199254740993', '9223372036854775808', '18446744073709551615', '9999999.995', '1e39'],
  ...['nan', 'NaN', 'inf', '-Infinity', '1e400', '1e-400', '1e1000', '1__0', '_1', '\u00a01'],
];
const INSTANTS = [
  ...[
    '',
    '2024-02-29',
    '2023-02-29',
    '2024-2-9',
    '2024/02/29',
    '2024-02/29',
    '2024-13-01',
    '20240229',
  ],
  ...[
    ' 1931-05-31',
    '0001-01-01',
    '9999-12-31 23:59:59',
    '2024-02-29T12:30:45',
    '2024-02-29 12:30',
  ],
  ...['2024-02-29 12:30:45.123456', '2024-02-29T12:30:45Z', '2024-02-29 12:30:45+00', 'today'],
  ...['2024-02-29 24:00:00', '1969-12-31 23:59:59.9999'],
  ...[
    '0044-03-15 (BC)',
    '0001-12-31 (BC) 10:00:00',
    '1969-12-31 23:59:59.5',
    '2024-02-29 12:30:45.5',
  ],
];
const TEXTS: [TypeName[], string[]][] = [
  [['int8', 'int64', 'uint64', 'decimal(9,2)', 'decimal(38,10)', 'float32', 'float64'], NUMBERS],
  [['date', 'timestamp(s)', 'timestamp(ms)', 'timestamp(us)', 'timestamp(ns)'], INSTANTS],
  [
    ['time(us)'],
    ['', '00:00:00', '1:02:03', '12:30', '23:59:59.9999999', '25:00:00', '12', 'noon'],
  ],
  [['boolean'], ['', 'true', 'FALSE', 't', 'f', 'yes', 'N', '1', '0', '2', 'on']],
];

async function compare(from: ColumnType, pool: readonly string[], to: ColumnType): Promise<void> {
  const table = crossProduct([{ type: from, pool }]);
  await oracle.load('t', table);
  const expected = await oracle.rows(`SELECT TRY(c0::${to.sql}) AS value FROM t`);
  const labelled = (values: unknown[]): unknown =>
    Object.fromEntries(values.map((v, i) => [pool[i >> 1], v]));
  for (const source of [asRows(table), await asArrow(table, true)]) {
    const actual = await valuesOf(source, col('c0').tryCast(to.name));
    expect(labelled(actual)).toEqual(labelled(expected.map((row) => row.value)));
  }
}

test.each(TEXTS.flatMap(([names, texts]) => names.map((name) => [name, texts] as const)))(
  'text is read as %s as DuckDB reads it',
  (name, texts) => compare(typeCalled('string'), texts, typeCalled(name)),
);

test.each(['float32', 'float64'] as const)('%s is written as DuckDB writes it', (name) => {
  const type = typeCalled(name);
  const more = ['1e15', '1e16', '1e21', '0.0001', '0.00001', '123456.789', '1.5e-7'];
  return compare(type, [...type.edges, ...more], typeCalled('string'));
});

// DuckDB reads all of these, but each is more likely a code or a mistake than a value.
test.each<[string, TypeName]>([
  ['2024_01', 'int64'],
  ['0x10', 'int64'],
  ['2024-02-29 12:60:00', 'date'],
])('%s is no %s', async (text, name) => {
  expect(await valuesOf(fromRows([{ text }]), col('text').tryCast(name))).toEqual([null]);
});
