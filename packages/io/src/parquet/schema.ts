import type { SchemaElement, SchemaTree } from 'hyparquet';
import {
  BINARY,
  BOOLEAN,
  DATE,
  FLOAT32,
  FLOAT64,
  INT64,
  NULL,
  STRING,
  type DataType,
  type TimeUnit,
  type TypeOf,
} from '@ballpark/core';

const UNITS: Readonly<Record<string, TimeUnit>> = { MILLIS: 'ms', MICROS: 'us', NANOS: 'ns' };
const TEXT_ANNOTATIONS = ['UTF8', 'STRING', 'ENUM', 'JSON'];

const INTERVAL: DataType = {
  kind: 'struct',
  fields: ['months', 'days', 'milliseconds'].map((name) => ({ name, type: INT64 })),
};

const WIDTHS: Readonly<Record<string, number>> = {
  INT32: 4,
  FLOAT: 4,
  INT64: 8,
  DOUBLE: 8,
  INT96: 12,
};

/** As the file states it, for a type whose values all take as many bytes. */
export function fixedWidthOf({
  type = 'BYTE_ARRAY',
  type_length,
}: SchemaElement): number | undefined {
  return type === 'FIXED_LEN_BYTE_ARRAY' ? type_length : WIDTHS[type];
}

/** The modern annotation, or else the one that it replaced. */
export function annotationOf({ logical_type, converted_type }: SchemaElement): string {
  return logical_type?.type ?? converted_type ?? '';
}

function decimalType({ logical_type: logical, precision, scale }: SchemaElement): DataType {
  const digits =
    logical?.type === 'DECIMAL' ? logical : { precision: precision ?? 0, scale: scale ?? 0 };
  const isWhole = Number.isInteger(digits.scale) && Number.isInteger(digits.precision);
  if (!(
    isWhole &&
    digits.scale >= 0 &&
    digits.precision >= digits.scale &&
    digits.precision <= 1000
  )) {
    throw new Error(`a decimal has ${digits.precision} digits and ${digits.scale} places`);
  }
  return { kind: 'decimal', precision: digits.precision, scale: digits.scale };
}

function integerType(element: SchemaElement): DataType {
  const { logical_type: logical } = element;
  const annotation = annotationOf(element);
  if (annotation === 'DATE' && element.type === 'INT32') return DATE;
  const clock = /^(TIMESTAMP|TIME)(?:_(\w+))?$/.exec(annotation);
  if (clock) {
    const unit = UNITS[logical && 'unit' in logical ? logical.unit : clock[2]];
    return { kind: clock[1] === 'TIME' ? 'time' : 'timestamp', unit };
  }
  const stored = element.type === 'INT32' ? 32 : 64;
  const declared =
    logical?.type === 'INTEGER' ? logical.bitWidth : Number(/INT_(\d+)/.exec(annotation)?.[1]);
  const bits: TypeOf<'integer'>['bits'] =
    stored === 32 && (declared === 8 || declared === 16) ? declared : stored;
  const signed = logical?.type === 'INTEGER' ? logical.isSigned : !annotation.startsWith('UINT');
  return { kind: 'integer', bits, signed };
}

export function leafType(element: SchemaElement): DataType {
  const annotation = annotationOf(element);
  if (annotation === 'NULL') return NULL;
  switch (element.type) {
    case 'BOOLEAN':
      return BOOLEAN;
    case 'FLOAT':
      return FLOAT32;
    case 'DOUBLE':
      return FLOAT64;
    case 'INT96':
      // In nanoseconds, 64 bits would not reach the year 9999 that such files often hold.
      return { kind: 'timestamp', unit: 'us' };
    case 'INT32':
    case 'INT64':
      return annotation === 'DECIMAL' ? decimalType(element) : integerType(element);
    case 'BYTE_ARRAY':
    case 'FIXED_LEN_BYTE_ARRAY':
      if (annotation === 'DECIMAL') return decimalType(element);
      if (annotation === 'FLOAT16' && element.type_length === 2) return FLOAT32;
      if (annotation === 'INTERVAL' && element.type_length === 12) return INTERVAL;
      if (annotation === 'UUID' && element.type_length === 16) return STRING;
      return TEXT_ANNOTATIONS.includes(annotation) ? STRING : BINARY;
    default:
      throw new Error('a column has no type');
  }
}

export function isFlat({ children, element }: SchemaTree): boolean {
  return children.length === 0 && element.repetition_type !== 'REPEATED';
}

export function leavesOf(node: SchemaTree): SchemaTree[] {
  return node.children.length === 0 ? [node] : node.children.flatMap(leavesOf);
}
