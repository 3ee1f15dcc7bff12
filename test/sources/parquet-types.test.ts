import { describe, expect, test } from '@jest/globals';
import { col, readParquet, select } from 'ballpark';
import {
  expectRows,
  finalOf,
  rowsOf,
  sqlString,
  throughArrow,
  useSchedulers,
  useWorkspace,
  valuesOf,
} from './support.js';

const { duckDbFile, query } = await useWorkspace();
const [, [, pool]] = useSchedulers();

// `h` is spread over all 64 bits, and `s` is the same with a sign.
const EXACT: Readonly<Record<string, string>> = {
  bool: 'h % 3 = 0',
  i8: '(s % 128)::TINYINT',
  i16: '(s % 32768)::SMALLINT',
  i32: '(s % 2147483648)::INTEGER',
  i64: 's',
  i64_small: 's % 1000',
  i64_medium: 's % 1000000000000000',
  u8: '(h % 256)::UTINYINT',
  u16: '(h % 65536)::USMALLINT',
  u32: '(h % 4294967296)::UINTEGER',
  u64: 'h',
  dec4: '((s % 10000) * 0.1)::DECIMAL(4,1)',
  dec18: "((s % 10000000000000000) || '.25')::DECIMAL(18,2)",
  dec38: "(s || '123456789.0123456789')::DECIMAL(38,10)",
  dec38_small: '((s % 100000) * 0.001)::DECIMAL(38,3)',
  day: "DATE '1931-01-01' + (s % 100000)::INTEGER",
  ts_ms: 'make_timestamp((s % 9000000000000) * 1000)::TIMESTAMP_MS',
  ts_us: 'make_timestamp((h % 253402300799999999)::BIGINT)',
  ts_ns: 'make_timestamp_ns((h // 4)::BIGINT)',
  text: "repeat('é', (h % 20)::INTEGER) || h",
  empty_text: "''",
  uuid: 'md5(h::VARCHAR)::UUID',
  choice: "(['a', 'b'])[1 + (h % 2)::INTEGER]::ENUM('a', 'b')",
};

const OTHERS: Readonly<Record<string, string>> = {
  f32: '(s / 7)::FLOAT',
  f64: "CASE h % 9 WHEN 0 THEN 'nan'::DOUBLE WHEN 1 THEN '-inf'::DOUBLE ELSE s / 7 END",
  ts_s: 'make_timestamp((s % 9000000000) * 1000000)::TIMESTAMP_S',
  ts_zoned: 'to_timestamp(s % 2000000000)',
  blob: 'unhex(md5(h::VARCHAR))',
  nothing: 'NULL::INTEGER',
  list: '[s, NULL, h % 5][1:(h % 4)::INTEGER]',
  lists: '[[h::VARCHAR, NULL], [], NULL][1:(h % 4)::INTEGER]',
  struct: `{d: ${EXACT.dec38}, t: ${EXACT.ts_us}, u: h, b: h % 2 = 0, part: if(h % 3 = 0, NULL, {id: ${EXACT.uuid}})}`,
  structs: `[{d: ${EXACT.dec4}, days: [${EXACT.day}]}, NULL, {d: NULL, days: []}][1:(h % 4)::INTEGER]`,
  map: `MAP {'k' || h % 3: [${EXACT.dec18}], 'none': NULL}`,
};

function tableOf(columns: Readonly<Record<string, string>>, rows = 120): string {
  const outputs = Object.entries(columns).map(
    ([name, sql], n) => `CASE WHEN hash(i, ${n}) % 5 > 0 THEN ${sql} END AS "${name}"`,
  );
  return `SELECT ${outputs.join(', ')} FROM (
    SELECT i, hash(i % 40) AS h, (h::HUGEINT - 9223372036854775808)::BIGINT AS s
    FROM range(${rows}) t(i))`;
}

const SETTINGS = [
  ...['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw'].map((codec, i) => [
    `COMPRESSION ${codec}`,
    `PARQUET_VERSION V${1 + (i % 2)}`,
    'DICTIONARY_SIZE_LIMIT 1000',
  ]),
  ...['V1', 'V2'].map((version) => [`PARQUET_VERSION ${version}`, 'DICTIONARY_SIZE_LIMIT 0']),
];

describe.each(SETTINGS.map((settings) => [settings.join(', ')]))('every type, %s', (settings) => {
  const written = (): Promise<string> =>
    duckDbFile('types.parquet', tableOf({ ...EXACT, ...OTHERS }), settings);

  test('equals DuckDB whole, in pieces on workers, and after a trip through Arrow', async () => {
    const path = await written();
    const expected = await query(`FROM ${sqlString(path)}`);
    const state = await finalOf(readParquet(path));
    expectRows(state.rows(), expected);
    expectRows(await rowsOf(readParquet(path), { scheduler: pool, partitionRows: 50 }), expected);
    expectRows(await rowsOf(throughArrow(state), { partitionRows: 50 }), expected);
  });

  test('keeps the digits that a number or a Date cannot show', async () => {
    const path = await written();
    const names = Object.keys(EXACT);
    const asText = select(Object.fromEntries(names.map((n) => [n, col(n).cast('string')])));
    const expected = await query(
      `SELECT ${names.map((n) => `"${n}"::VARCHAR AS "${n}"`).join()} FROM ${sqlString(path)}`,
    );
    expectRows(await rowsOf(readParquet(path).pipe(asText)), expected);
    expectRows(await rowsOf(throughArrow(await finalOf(readParquet(path))).pipe(asText)), expected);
  });
});

test.each<[string, unknown]>([
  ["TIME '23:59:59.000001'", '23:59:59.000001'],
  ["'01:02:03.123456789'::TIME_NS", '01:02:03.123456789'],
  ["TIMESTAMP '9999-12-31 23:59:59.999'", new Date('9999-12-31T23:59:59.999Z')],
  ["TIMESTAMP '1969-12-31 23:59:59.9999'", new Date(-1)],
  ["INTERVAL '14 months 3 days 2 seconds'", { months: 14, days: 3, milliseconds: 2000 }],
  ["[INTERVAL '1 day', NULL]", [{ months: 0, days: 1, milliseconds: 0 }, null]],
  [`'{"a": 1}'::JSON`, '{"a": 1}'],
  ['(-9223372036854775808)::BIGINT', -(2n ** 63n)],
  ['18446744073709551615::UBIGINT', 2n ** 64n - 1n],
  ['[4294967295::UINTEGER]', [2 ** 32 - 1]],
  ['[NULL]', [null]],
])('reads %s beside a null', async (sql, value) => {
  const path = await duckDbFile('value.parquet', `FROM (VALUES (${sql}), (NULL))`);
  const state = await finalOf(readParquet(path));
  expect(await valuesOf(readParquet(path))).toEqual([value, null]);
  expect(await valuesOf(throughArrow(state))).toEqual([value, null]);
});

test('any name is an ordinary column, member or key', async () => {
  const path = await duckDbFile(
    'names.parquet',
    `SELECT {'__proto__': {'a.b': 1}, 'a': {'b': 2}} AS "__proto__",
            MAP {'__proto__': 3} AS "a""b", 4 AS "x); throw 1; ("`,
  );
  const expected =
    '[{"__proto__":{"__proto__":{"a.b":1},"a":{"b":2}},"a\\"b":{"__proto__":3},"x); throw 1; (":4}]';
  const state = await finalOf(readParquet(path), { scheduler: pool });
  expect(JSON.stringify(state.rows())).toBe(expected);
  expect(JSON.stringify(await rowsOf(throughArrow(state)))).toBe(expected);
});
