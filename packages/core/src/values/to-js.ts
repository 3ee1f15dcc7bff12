import type { Column, Scalar } from '../columns/column.js';
import { roundEstimates, scalarAt } from '../columns/scalars.js';
import { MILLIS_PER_DAY, ticksPerDay, type DataType } from '../types/data-type.js';
import { formatScalar } from './format.js';
import { decimalToNumber, floorDivide, type Whole } from './numbers.js';
import { decodeUtf8 } from './utf8.js';

const LAST_EXACT_NUMBER = 2n ** 53n;

/** Sets a property even if it is called `__proto__`. */
export function setOwn(target: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') target[name] = value;
  else Object.defineProperty(target, name, OWN_PROPERTY)[name] = value;
}

const OWN_PROPERTY = { writable: true, enumerable: true, configurable: true };

function toMillis(ticks: Whole, perDay: number): number {
  if (perDay <= MILLIS_PER_DAY) return Number(ticks) * (MILLIS_PER_DAY / perDay);
  const perMilli = perDay / MILLIS_PER_DAY;
  return typeof ticks === 'number'
    ? Math.floor(ticks / perMilli)
    : Number(floorDivide(ticks, BigInt(perMilli)));
}

/** A stored value as users see it. Nothing in the result shares memory with a column. */
function toJs(value: Scalar, type: DataType): unknown {
  if (value === null) return null;
  switch (type.kind) {
    case 'boolean':
      return value !== 0;
    case 'integer':
      // Adding 0 turns the -0 of a rounded estimate into 0.
      if (typeof value === 'number') return value + 0;
      return value === LAST_EXACT_NUMBER || value === -LAST_EXACT_NUMBER ? Number(value) : value;
    case 'decimal':
      return decimalToNumber(value as Whole, type.scale) + 0;
    case 'date':
    case 'timestamp':
      return new Date(toMillis(value as Whole, ticksPerDay(type)));
    case 'time':
      return formatScalar(value, type);
    case 'string':
      return decodeUtf8(value as Uint8Array);
    case 'binary':
      return new Uint8Array(value as Uint8Array);
    case 'list':
      return (value as Scalar[]).map((item) => toJs(item, type.item));
    case 'struct':
      return Object.fromEntries(
        type.fields.map((field, i) => [field.name, toJs((value as Scalar[])[i], field.type)]),
      );
    case 'map':
      return Object.fromEntries(
        (value as Scalar[][]).map(([key, item]) => [
          keyText(key, type.key),
          toJs(item, type.value),
        ]),
      );
    default:
      return value;
  }
}

function keyText(key: Scalar, type: DataType): string {
  if (key !== null && !Array.isArray(key)) return formatScalar(key, type);
  return JSON.stringify(toJs(key, type), (_, part: unknown) =>
    typeof part === 'bigint' ? String(part) : part,
  );
}

/** Reads a column's rows as users see them, with estimates rounded to the column's type. */
export function jsReader(stored: Column, type: DataType): (row: number) => unknown {
  const column = roundEstimates(stored);
  if (column.kind !== 'dictionary' || type.kind !== 'string') {
    return (row) => toJs(scalarAt(column, row), type);
  }
  const decoded = new Array<unknown>(column.entries.length);
  return (row) => (decoded[column.codes[row]] ??= toJs(scalarAt(column, row), type));
}
