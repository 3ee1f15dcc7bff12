import fc from 'fast-check';
import type { TypeName } from 'ballpark';
import { sqlString } from '../../../benchmarks/support/duckdb.js';

/** Types that the same functions accept. DuckDB computes with `nanos` only after rounding them. */
export type Family =
  | 'boolean'
  | 'integer'
  | 'decimal'
  | 'float32'
  | 'float64'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'nanos'
  | 'string'
  | 'binary';

/** A value as text that both engines read, with binary values in hexadecimal. */
export type Cell = string | null;

export interface ColumnType {
  readonly name: TypeName;
  readonly sql: string;
  readonly family: Family;
  /** The values that are most likely to be mishandled. */
  readonly edges: readonly string[];
  readonly any: fc.Arbitrary<string>;
}

function integer(bits: 8 | 16 | 32 | 64, isSigned: boolean, sql: string): ColumnType {
  const size = 2n ** BigInt(bits);
  const [min, max] = isSigned ? [-size / 2n, size / 2n - 1n] : [0n, size - 1n];
  const edges = [0n, 1n, -1n, 7n, -15n, 2n ** 53n - 1n, 2n ** 53n + 1n, -(2n ** 53n), min, max];
  return {
    name: `${isSigned ? 'int' : 'uint'}${bits}`,
    sql,
    family: 'integer',
    edges: [...new Set(edges)].filter((value) => value >= min && value <= max).map(String),
    any: fc.oneof(fc.bigInt({ min, max }), fc.bigInt({ min: 0n, max: 20n })).map(String),
  };
}

function decimal(precision: number, scale: number): ColumnType {
  const [max, one] = [10n ** BigInt(precision) - 1n, 10n ** BigInt(scale)];
  const text = (steps: bigint): string => {
    const digits = String(steps < 0n ? -steps : steps).padStart(scale + 1, '0');
    return `${steps < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  };
  const edges = [0n, 1n, one, (5n * one) / 2n, -one / 2n, -15n * one, 2n ** 53n + 1n, max, -max];
  return {
    name: `decimal(${precision},${scale})`,
    sql: `DECIMAL(${precision},${scale})`,
    family: 'decimal',
    edges: edges.filter((value) => value <= max).map(text),
    any: fc.oneof(fc.bigInt(-max, max), fc.bigInt(-20n * one, 20n * one)).map(text),
  };
}

function float(bits: 32 | 64, sql: string, extremes: readonly string[]): ColumnType {
  const ordinary = fc.integer({ min: -4000, max: 4000 }).map((eighths) => eighths / 8);
  return {
    name: `float${bits}`,
    sql,
    family: `float${bits}`,
    edges: ['0', '-0.0', '1', '-0.5', '2.5', '0.1', '-15', 'nan', 'inf', '-inf', ...extremes],
    any: fc.oneof(ordinary, bits === 32 ? fc.float() : fc.double()).map(String),
  };
}

function instants(from: string, to: string, length: number): fc.Arbitrary<string> {
  return fc
    .date({ min: new Date(from), max: new Date(to), noInvalidDate: true })
    .map((date) => date.toISOString().slice(0, length).replace('T', ' '));
}

function timestamp(unit: 's' | 'ms' | 'us' | 'ns', sql: string, places: number): ColumnType {
  const at = (second: string, fraction: string): string =>
    places === 0 ? second : `${second}.${fraction.slice(0, places)}`;
  const [first, last] = unit === 'ns' ? ['1700', '2261'] : ['0001', '9999'];
  return {
    name: `timestamp(${unit})`,
    sql,
    family: unit === 'ns' ? 'nanos' : 'timestamp',
    edges: [
      '1970-01-01 00:00:00',
      '2024-02-29 00:00:00',
      at('2024-02-29 00:00:00', '000000001'),
      at('1969-12-31 23:59:59', '999999999'),
      at('1931-05-31 12:30:45', '500000000'),
      at('2021-01-03 23:00:01', '123456789'),
      `${first}-01-01 00:00:00`,
      at(`${last}-12-31 23:59:59`, '999999999'),
    ],
    any: instants('1900-01-01', '2100-01-01', places === 0 ? 19 : 23),
  };
}

const LETTERS = [...'abAB %_\\éßİΣ日😀\uffff'];

export const COLUMN_TYPES: readonly ColumnType[] = [
  {
    name: 'boolean',
    sql: 'BOOLEAN',
    family: 'boolean',
    edges: ['true', 'false'],
    any: fc.boolean().map(String),
  },
  integer(8, true, 'TINYINT'),
  integer(16, true, 'SMALLINT'),
  integer(32, true, 'INTEGER'),
  integer(64, true, 'BIGINT'),
  integer(8, false, 'UTINYINT'),
  integer(16, false, 'USMALLINT'),
  integer(32, false, 'UINTEGER'),
  integer(64, false, 'UBIGINT'),
  decimal(9, 2),
  decimal(18, 4),
  decimal(38, 10),
  float(32, 'FLOAT', ['16777216', '3e38', '1e-45']),
  float(64, 'DOUBLE', ['9007199254740992', '1e300', '5e-324']),
  {
    name: 'date',
    sql: 'DATE',
    family: 'date',
    edges: [
      ...['1970-01-01', '1969-12-31', '1931-05-31', '1900-02-28', '2024-02-29', '2021-01-03'],
      ...['2024-12-30', '0001-01-01', '9999-12-31'],
    ],
    any: instants('1900-01-01', '2100-01-01', 10),
  },
  {
    name: 'time(us)',
    sql: 'TIME',
    family: 'time',
    edges: ['00:00:00', '00:00:00.000001', '12:30:45.5', '23:59:59.999999'],
    any: instants('1970-01-01', '1970-01-02', 23).map((text) => text.slice(11)),
  },
  timestamp('s', 'TIMESTAMP_S', 0),
  timestamp('ms', 'TIMESTAMP_MS', 3),
  timestamp('us', 'TIMESTAMP', 6),
  timestamp('ns', 'TIMESTAMP_NS', 9),
  {
    name: 'string',
    sql: 'VARCHAR',
    family: 'string',
    edges: [
      ...['', 'a', 'A', 'ab', 'abab', ' a b\u00a0 ', '\ta', '%_\\', "it's", 'Straße İΣ'],
      ...['日本語', '\uffff', '😀a', 'a long shared prefix 1', 'a long shared prefix 2'],
    ],
    any: fc.string({ unit: fc.constantFrom(...LETTERS), maxLength: 8 }),
  },
  {
    name: 'binary',
    sql: 'BLOB',
    family: 'binary',
    edges: ['', '00', '0000', '61', '7f', '80', 'ff00'],
    any: fc.uint8Array({ maxLength: 8 }).map((bytes) => Buffer.from(bytes).toString('hex')),
  },
];

export function typeCalled(name: TypeName): ColumnType {
  const type = COLUMN_TYPES.find((candidate) => candidate.name === name);
  if (!type) throw new Error(`no test type is called ${name}`);
  return type;
}

export function cellSql(cell: Cell, type: ColumnType): string {
  if (cell === null) return `NULL::${type.sql}`;
  return type.family === 'binary' ? `unhex('${cell}')` : `${sqlString(cell)}::${type.sql}`;
}

/** The cell as `fromRows` takes it for a column of a declared type. */
export function cellValue(cell: Cell, type: ColumnType): string | Uint8Array | null {
  return cell !== null && type.family === 'binary'
    ? new Uint8Array(Buffer.from(cell, 'hex'))
    : cell;
}
