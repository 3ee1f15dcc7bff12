import {
  checkOptionNames,
  columnOf,
  describeValue,
  encodeUtf8,
  findField,
  floorDivide,
  invalidArgument,
  isByteArray,
  isDate,
  isExactNumber,
  isRecord,
  messageOf,
  NULL,
  parseScalar,
  parseTypeName,
  slice,
  ticksPerDay,
  toWhole,
  typeName,
  type Column,
  type DataType,
  type NamedType,
  type Scalar,
  type Source,
  type TypeName,
} from '@ballpark/core';
import { memberOf, misfit, widenedFor } from './infer-type.js';
import { memoryTable } from './memory-table.js';

export interface RowsOptions {
  /** Types for columns whose values do not show them, such as decimals and dates. */
  readonly types?: Readonly<Record<string, TypeName>>;
}

const MILLIS_PER_DAY = 86_400_000;
const LONE_SURROGATE = /\p{Surrogate}/u;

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
      return Array.from(value as unknown[], (item) => toScalar(item, type.item));
    case 'struct':
      return type.fields.map((field) =>
        toScalar(memberOf(value as object, field.name), field.type),
      );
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

function inferFields(
  rows: readonly object[],
  declared: ReadonlyMap<string, DataType>,
): NamedType[] {
  const types = new Map<string, DataType>();
  for (const [index, row] of rows.entries()) {
    if (!isRecord(row))
      throw invalidArgument(`A row is an object, but index ${index} holds ${describeValue(row)}.`);
    for (const name of Object.keys(row)) {
      try {
        types.set(name, declared.get(name) ?? widenedFor(types.get(name) ?? NULL, row[name]));
      } catch (error) {
        throw misfit(name, index, messageOf(error));
      }
    }
  }
  if (rows.length > 0 && types.size + declared.size === 0)
    throw invalidArgument('The rows have no columns.');
  return [...new Map([...types, ...declared])].map(([name, type]) => ({ name, type }));
}

function convertColumn(rows: readonly object[], { name, type }: NamedType): Column {
  const scalars = rows.map((row, index) => {
    try {
      return toScalar(memberOf(row, name), type);
    } catch (error) {
      throw misfit(name, index, messageOf(error));
    }
  });
  return columnOf(type, scalars);
}

export function rowsSource(given: readonly object[], options: RowsOptions): Source {
  return {
    open: async ({ partitionRows }) => {
      if (!Array.isArray(given))
        throw invalidArgument(`fromRows() takes an array, not ${describeValue(given)}.`);
      checkOptionNames('fromRows()', options, ['types']);
      if (options.types !== undefined && !isRecord(options.types)) {
        throw invalidArgument(`types must be an object, not ${describeValue(options.types)}.`);
      }
      const rows = [...(given as readonly object[])];
      const declared = Object.entries(options.types ?? {}).map(
        ([name, type]) => [name, parseTypeName(type)] as const,
      );
      const fields = inferFields(rows, new Map(declared));
      // Converted whole when the scan starts, so that changing a row later cannot mix two states of it.
      const columns = new Map<string, Column>();
      const columnAt = (name: string, start: number, end: number): Column => {
        const column = columns.get(name) ?? convertColumn(rows, findField(fields, name));
        columns.set(name, column);
        return slice(column, start, end);
      };
      return memoryTable('an array', fields, [{ length: rows.length, columnAt }], partitionRows);
    },
  };
}
