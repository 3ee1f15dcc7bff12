import { bytesColumn, type Column, type Scalar } from '../columns/column.js';
import { columnOf } from '../columns/scalars.js';
import { BallparkError } from '../errors.js';
import { describeValue, messageOf, quote } from '../wording.js';
import {
  isExactNumber,
  MILLIS_PER_DAY,
  ticksPerDay,
  type DataType,
  type NamedType,
} from '../types/data-type.js';
import { typeName } from '../types/type-name.js';
import { isByteArray, isDate, isRecord } from './from-js.js';
import { floorDivide, toWhole } from './numbers.js';
import { parseScalar } from './parse.js';
import { encodeUtf8 } from './utf8.js';

const MOST_JOINED_LENGTH = 2 ** 27;
const LONE_SURROGATE = /\p{Surrogate}/u;

export function misfit(column: string, row: number, problem: string): BallparkError {
  return new BallparkError(
    'INVALID_VALUE',
    `At index ${row}, the column ${quote(column)} ${problem}.`,
  );
}

/** A row's own value. An inherited one, such as `constructor`, is not data. */
export function memberOf(record: object, name: string): unknown {
  return Object.hasOwn(record, name) ? (record as Record<string, unknown>)[name] : undefined;
}

function cannotHold(value: unknown, type: DataType): Error {
  return new Error(`holds ${describeValue(value)}, which ${typeName(type)} cannot hold`);
}

function ticksOf(date: Date, perDay: number): Scalar {
  if (perDay === MILLIS_PER_DAY) return date.getTime();
  return toWhole(floorDivide(BigInt(date.getTime()) * BigInt(perDay), BigInt(MILLIS_PER_DAY)));
}

/** The common cases, which need no trip through text. */
function directScalar(value: unknown, type: DataType): Scalar | undefined {
  switch (type.kind) {
    case 'boolean':
      return typeof value === 'boolean' ? Number(value) : undefined;
    case 'integer':
      return type.bits >= 64 && type.signed && Number.isSafeInteger(value)
        ? (value as number) + 0
        : undefined;
    case 'float':
      if (typeof value === 'bigint' && BigInt(Number(value)) !== value)
        throw cannotHold(value, type);
      return typeof value !== 'number' ? undefined : type.bits === 32 ? Math.fround(value) : value;
    case 'string':
      if (typeof value !== 'string') return undefined;
      if (LONE_SURROGATE.test(value))
        throw new Error('holds half of a character, which UTF-8 cannot');
      return encodeUtf8(value);
    case 'binary':
      // Not `slice`, which for a Buffer makes no copy.
      return isByteArray(value) ? new Uint8Array(value) : undefined;
    case 'date':
    case 'timestamp':
      return isDate(value) ? ticksOf(value, ticksPerDay(type)) : undefined;
    case 'list':
      return Array.isArray(value)
        ? Array.from(value, (item) => toScalar(item, type.item))
        : undefined;
    case 'map':
      if (!isRecord(value)) return undefined;
      return Object.entries(value).map(([key, item]) => [
        toScalar(key, type.key),
        toScalar(item, type.value),
      ]);
    case 'struct':
      if (!isRecord(value)) return undefined;
      return type.fields.map((field) => toScalar(memberOf(value, field.name), field.type));
    default:
      return undefined;
  }
}

function textOf(value: unknown, type: DataType): string | undefined {
  // `String` would put zeros for the last digits of a large number.
  if (isExactNumber(type) && Number.isInteger(value)) return String(BigInt(value as number));
  return ['object', 'function', 'symbol'].includes(typeof value) ? undefined : String(value);
}

function toScalar(value: unknown, type: DataType): Scalar {
  if (value === null || value === undefined) return null;
  if (isDate(value) && Number.isNaN(value.getTime())) throw new Error('holds an invalid Date');
  const direct = directScalar(value, type);
  if (direct !== undefined) return direct;
  const text = textOf(value, type);
  const parsed = text === undefined ? undefined : parseScalar(text, type);
  if (parsed === undefined) throw cannotHold(value, type);
  return parsed;
}

/** Whether they are strings or nulls, with whole characters, and short enough to be joined. */
function isShortText(values: readonly unknown[]): values is readonly (string | null | undefined)[] {
  let length = 0;
  return values.every((value) =>
    typeof value === 'string'
      ? (length += value.length) <= MOST_JOINED_LENGTH && !LONE_SURROGATE.test(value)
      : value === null || value === undefined,
  );
}

/** Encoding the values one by one takes several times as long. */
function textColumn(texts: readonly (string | null | undefined)[]): Column {
  const data = encodeUtf8(texts.join(''));
  const offsets = new Int32Array(texts.length + 1);
  const valid = new Uint8Array(texts.length);
  let end = 0;
  texts.forEach((text, row) => {
    // A sequence of four bytes stands for two units of a string, and any other for one.
    for (let units = text?.length ?? 0; units > 0;) {
      const bytes = data[end] < 0x80 ? 1 : data[end] < 0xe0 ? 2 : data[end] < 0xf0 ? 3 : 4;
      end += bytes;
      units -= bytes === 4 ? 2 : 1;
    }
    offsets[row + 1] = end;
    valid[row] = typeof text === 'string' ? 1 : 0;
  });
  return bytesColumn(
    data,
    offsets.subarray(0, -1),
    offsets.subarray(1),
    valid.includes(0) ? valid : undefined,
  );
}

/** A column from values as users write them. One that the type cannot hold is an error. */
export function columnOfValues({ name, type }: NamedType, values: readonly unknown[]): Column {
  if (type.kind === 'string' && isShortText(values)) return textColumn(values);
  const scalars = values.map((value, index) => {
    try {
      return toScalar(value, type);
    } catch (error) {
      throw misfit(name, index, messageOf(error));
    }
  });
  return columnOf(type, scalars);
}
