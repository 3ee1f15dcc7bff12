import * as arrow from 'apache-arrow';
import {
  columnIn,
  type Batch,
  type BigIntColumn,
  type BytesColumn,
  type Column,
  type FlatColumn,
  type NumberColumn,
  type Scalar,
} from '../columns/column.js';
import { concatFlat } from '../columns/concat-flat.js';
import { concatBatches } from '../columns/concat.js';
import { columnOf, roundEstimates, scalarsOf } from '../columns/scalars.js';
import { flatten } from '../columns/take.js';
import { BallparkError } from '../errors.js';
import { quote } from '../wording.js';
import {
  isNested,
  MAX_PRECISION,
  type DataType,
  type NamedType,
  type TypeOf,
} from '../types/data-type.js';
import { typeName } from '../types/type-name.js';
import { formatScalar } from '../values/format.js';
import type { Whole } from '../values/numbers.js';

type NumericColumn = NumberColumn | BigIntColumn;
type Common = { length: number; nullBitmap?: Uint8Array | undefined };

const MOST_ARROW_DIGITS = 76;

/** Thrown for a value that an Arrow array would wrap around. */
class Misfit extends Error {
  constructor(readonly value: Whole) {
    super();
  }
}

/** Copies batches into one Arrow record batch. */
export function toArrowTable(fields: readonly NamedType[], batches: readonly Batch[]): arrow.Table {
  const batch = concatBatches(fields, batches);
  const data = structData(fields, (i) => columnIn(batch, fields[i].name), { length: batch.length });
  return new arrow.Table(new arrow.RecordBatch(new arrow.Schema(data.type.children), data));
}

function fieldData(column: Column, { name, type }: NamedType): arrow.Data {
  try {
    return toData(column, type);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    const value = isNested(type) ? 'a value' : formatScalar(error.value, type);
    throw new BallparkError(
      'INVALID_VALUE',
      `The column ${quote(name)} holds ${value}, which is beyond ${typeName(type)} in Arrow.`,
    );
  }
}

function toData(stored: Column, type: DataType): arrow.Data {
  const column = flatten(roundEstimates(stored));
  const common = { length: column.length, nullBitmap: column.valid && packBits(column.valid) };
  switch (type.kind) {
    case 'null':
      return arrow.makeData({ type: new arrow.Null(), length: column.length });
    case 'boolean': {
      const data = packBits((column as NumberColumn).values);
      return arrow.makeData({ ...common, type: new arrow.Bool(), data });
    }
    case 'integer':
      return integerData(column as NumericColumn, type, common);
    case 'decimal':
      return decimalData(column as NumericColumn, type.precision, type.scale, common);
    case 'float':
      return fixedData(
        column,
        type.bits === 32 ? new arrow.Float32() : new arrow.Float64(),
        common,
      );
    case 'date':
      return fixedData(column, new arrow.DateDay(), common);
    case 'time': {
      const bits = type.unit === 's' || type.unit === 'ms' ? 32 : 64;
      return fixedData(column, new arrow.Time(arrowUnit(type), bits), common);
    }
    case 'timestamp':
      return fixedData(column, new arrow.Timestamp(arrowUnit(type)), common);
    case 'string':
    case 'binary':
      return bytesData(column, type, common);
    default:
      return nestedData(scalarsOf(column) as (Scalar[] | null)[], type, common);
  }
}

function arrowUnit({ unit }: TypeOf<'time' | 'timestamp'>): arrow.TimeUnit {
  const { SECOND, MILLISECOND, MICROSECOND, NANOSECOND } = arrow.TimeUnit;
  return { s: SECOND, ms: MILLISECOND, us: MICROSECOND, ns: NANOSECOND }[unit];
}

function packBits(flags: ArrayLike<number>): Uint8Array {
  const bits = new Uint8Array(Math.ceil(flags.length / 64) * 8);
  for (let i = 0; i < flags.length; i++) if (flags[i]) bits[i >> 3] |= 1 << (i & 7);
  return bits;
}

/** Safe integers in two's complement, as so many 32-bit words each, without a `bigint` for each. */
function wordsOf({ values, valid }: NumberColumn, count: number): Uint32Array {
  const words = new Uint32Array(values.length * count);
  for (let i = 0, at = 0; i < values.length; i++, at += count) {
    if (valid?.[i] === 0) continue;
    words[at] = values[i];
    words[at + 1] = Math.floor(values[i] / 2 ** 32);
    if (values[i] < 0) for (let high = 2; high < count; high++) words[at + high] = -1;
  }
  return words;
}

function fixedData(column: FlatColumn, type: arrow.DataType, common: Common): arrow.Data {
  const { values, valid } = column as NumericColumn;
  if (column.kind === 'number' && type.ArrayType === BigInt64Array) {
    const data = new BigInt64Array(wordsOf(column, 2).buffer);
    return arrow.makeData({ ...common, type: type as arrow.Int64, data });
  }
  const data = new type.ArrayType(column.length) as Record<number, Whole>;
  const convert = type.ArrayType.name.startsWith('Big') ? BigInt : Number;
  const isWhole = !arrow.DataType.isFloat(type);
  for (let i = 0; i < column.length; i++) {
    if (valid?.[i] === 0) continue;
    const value = (data[i] = convert(values[i]));
    if (isWhole && data[i] !== value) throw new Misfit(value);
  }
  return arrow.makeData({ ...common, type: type as arrow.Int, data: data as Int32Array });
}

/** Arrow has no 128-bit integer, so sums are 64-bit unless a value needs a decimal's room. */
function integerData(column: NumericColumn, type: TypeOf<'integer'>, common: Common): arrow.Data {
  if (type.bits !== 128) return fixedData(column, new arrow.Int(type.signed, type.bits), common);
  const fits =
    column.kind === 'number' ||
    column.values.every(
      (value, i) => column.valid?.[i] === 0 || BigInt.asIntN(64, value) === value,
    );
  return fits
    ? fixedData(column, new arrow.Int64(), common)
    : decimalData(column, MAX_PRECISION, 0, common);
}

function hasAtMostDigits({ values, valid }: NumberColumn, digits: number): boolean {
  const bound = 10 ** digits;
  let i = 0;
  while (i < values.length && (Math.abs(values[i]) < bound || valid?.[i] === 0)) i++;
  return i === values.length;
}

function decimalData(
  column: NumericColumn,
  declaredPrecision: number,
  scale: number,
  common: Common,
): arrow.Data {
  const isNarrow = column.kind === 'number' && declaredPrecision <= MAX_PRECISION;
  if (isNarrow && hasAtMostDigits(column, declaredPrecision)) {
    const type = new arrow.Decimal(scale, declaredPrecision, 128);
    return arrow.makeData({ ...common, type, data: wordsOf(column, 4) });
  }
  const { values, valid } = column;
  const wide = Array.from<Whole, bigint>(values, (value, i) =>
    valid?.[i] === 0 ? 0n : BigInt(value),
  );
  const largest = wide.reduce((most, v) => (v > most ? v : -v > most ? -v : most), 0n);
  const digits = String(largest).length;
  if (digits > MOST_ARROW_DIGITS) throw new Misfit(largest);
  const precision = Math.max(Math.min(declaredPrecision, MOST_ARROW_DIGITS), digits);
  const wordsPerValue = precision > MAX_PRECISION ? 4 : 2;
  const words = new BigInt64Array(wide.length * wordsPerValue);
  for (let i = 0; i < words.length; i++) {
    words[i] = wide[Math.floor(i / wordsPerValue)] >> BigInt(64 * (i % wordsPerValue));
  }
  const type = new arrow.Decimal(scale, precision, 64 * wordsPerValue);
  return arrow.makeData({ ...common, type, data: new Uint32Array(words.buffer) });
}

function bytesData(column: FlatColumn, type: DataType, common: Common): arrow.Data {
  const { data, ends } = concatFlat([column]) as BytesColumn;
  const valueOffsets = new Int32Array(column.length + 1);
  valueOffsets.set(ends, 1);
  return type.kind === 'string'
    ? arrow.makeData({ ...common, type: new arrow.Utf8(), data, valueOffsets })
    : arrow.makeData({ ...common, type: new arrow.Binary(), data, valueOffsets });
}

function structData(
  fields: readonly NamedType[],
  columnAt: (index: number) => Column,
  common: Common,
  isNullable: (index: number) => boolean = () => true,
): arrow.Data<arrow.Struct> {
  const children = fields.map((field, i) => fieldData(columnAt(i), field));
  const type = new arrow.Struct(
    children.map((child, i) => new arrow.Field(fields[i].name, child.type, isNullable(i))),
  );
  return arrow.makeData({ ...common, type, children });
}

function membersOf(rows: readonly Scalar[], fields: readonly NamedType[]): (i: number) => Column {
  return (i) =>
    columnOf(
      fields[i].type,
      rows.map((row) => (row as Scalar[] | null)?.[i] ?? null),
    );
}

function nestedData(
  rows: (Scalar[] | null)[],
  type: TypeOf<'list' | 'struct' | 'map'>,
  common: Common,
): arrow.Data {
  if (type.kind === 'struct') return structData(type.fields, membersOf(rows, type.fields), common);
  const valueOffsets = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => (valueOffsets[i + 1] = valueOffsets[i] + (row?.length ?? 0)));
  const items = rows.flatMap((row) => row ?? []);
  if (type.kind === 'list') {
    const child = toData(columnOf(type.item, items), type.item);
    const list = new arrow.List(new arrow.Field('item', child.type, true));
    return arrow.makeData({ ...common, type: list, valueOffsets, child });
  }
  const pair = [
    { name: 'key', type: type.key },
    { name: 'value', type: type.value },
  ];
  const child = structData(pair, membersOf(items, pair), { length: items.length }, (i) => i > 0);
  const map = new arrow.Map_(new arrow.Field('entries', child.type, false));
  return arrow.makeData({ ...common, type: map, valueOffsets, child });
}
