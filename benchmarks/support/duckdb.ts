import {
  DuckDBInstance,
  DuckDBTimestampNanosecondsValue,
  DuckDBTimestampValue,
  DuckDBTimeValue,
  DuckDBTypeId,
  JSDuckDBValueConverter,
  type DuckDBConnection,
  type DuckDBDecimalValue,
  type DuckDBResultReader,
  type DuckDBValueConverter,
  type JS,
} from '@duckdb/node-api';

export type Row = Record<string, unknown>;

export interface TimedRows {
  readonly ms: number;
  readonly rows: readonly Row[];
}

export async function openDuckDb(threads = 2): Promise<DuckDBConnection> {
  const connection = await (
    await DuckDBInstance.create(':memory:', { threads: String(threads) })
  ).connect();
  await connection.run('SET parquet_metadata_cache = true');
  return connection;
}

export function sqlString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export async function createViews(
  db: DuckDBConnection,
  files: Readonly<Record<string, string>>,
): Promise<void> {
  for (const [name, path] of Object.entries(files)) {
    await db.run(`CREATE OR REPLACE VIEW ${name} AS FROM read_parquet(${sqlString(path)})`);
  }
}

/** The millisecond that holds the instant, where DuckDB's client would round towards 1970. */
function dateAt(ticks: bigint, perMilli: bigint): Date {
  return new Date(Number(ticks / perMilli) - (ticks % perMilli < 0n ? 1 : 0));
}

const asBallparkWould: DuckDBValueConverter<JS> = (value, type, converter) => {
  if (value !== null && type.typeId === DuckDBTypeId.DECIMAL)
    return Number(String(value as DuckDBDecimalValue));
  if (value instanceof DuckDBTimeValue) return String(value);
  if (value instanceof DuckDBTimestampValue) return dateAt(value.micros, 1000n);
  if (value instanceof DuckDBTimestampNanosecondsValue) return dateAt(value.nanos, 1_000_000n);
  const plain = JSDuckDBValueConverter(value, type, converter);
  if (typeof plain === 'bigint' && plain <= 2n ** 53n && plain >= -(2n ** 53n))
    return Number(plain);
  if (plain === null || type.typeId !== DuckDBTypeId.MAP) return plain;
  return Object.fromEntries(
    (plain as { key: JS; value: JS }[]).map((entry) => [String(entry.key), entry.value]),
  );
};

function rowsOf(result: DuckDBResultReader): Row[] {
  const names = result.columnNames();
  return result
    .convertRows(asBallparkWould)
    .map((values) => Object.fromEntries(values.map((value, i) => [names[i], value])));
}

/** DuckDB's answer, with values in the forms that `rows()` uses. */
export async function duckDbRows(db: DuckDBConnection, sql: string): Promise<Row[]> {
  return rowsOf(await db.runAndReadAll(sql));
}

/** The time includes making DuckDB's own row objects, but not converting them for comparison. */
export async function timeDuckDb(db: DuckDBConnection, sql: string): Promise<TimedRows> {
  const start = performance.now();
  const result = await db.runAndReadAll(sql);
  result.getRowObjects();
  return { ms: performance.now() - start, rows: rowsOf(result) };
}
