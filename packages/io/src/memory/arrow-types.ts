import { DataType as ArrowType, Precision, type Field } from 'apache-arrow';
import {
  BallparkError,
  BINARY,
  BOOLEAN,
  DATE,
  FLOAT32,
  FLOAT64,
  NULL,
  quote,
  STRING,
  type DataType,
  type NamedType,
} from '@ballpark/core';
import { TIME_UNITS } from '../arrow/layout.js';

function typeOf(type: ArrowType, column: string): DataType {
  const child = (index: number, parent: ArrowType = type): DataType =>
    typeOf(parent.children[index].type, column);
  if (ArrowType.isDictionary(type)) return typeOf(type.dictionary, column);
  if (ArrowType.isNull(type)) return NULL;
  if (ArrowType.isBool(type)) return BOOLEAN;
  if (ArrowType.isInt(type)) return { kind: 'integer', bits: type.bitWidth, signed: type.isSigned };
  if (ArrowType.isFloat(type)) return type.precision === Precision.DOUBLE ? FLOAT64 : FLOAT32;
  if (ArrowType.isDecimal(type) && type.scale >= 0)
    return { kind: 'decimal', precision: type.precision, scale: type.scale };
  // Arrow's builders put whole instants in its dates of milliseconds, so those keep their time.
  if (ArrowType.isDate(type)) return type.unit === 0 ? DATE : { kind: 'timestamp', unit: 'ms' };
  if (ArrowType.isTime(type)) return { kind: 'time', unit: TIME_UNITS[type.unit] };
  if (ArrowType.isTimestamp(type)) return { kind: 'timestamp', unit: TIME_UNITS[type.unit] };
  if (ArrowType.isUtf8(type) || ArrowType.isLargeUtf8(type) || ArrowType.isUtf8View(type))
    return STRING;
  if (ArrowType.isBinary(type) || ArrowType.isLargeBinary(type)) return BINARY;
  if (ArrowType.isBinaryView(type) || ArrowType.isFixedSizeBinary(type)) return BINARY;
  if (ArrowType.isList(type) || ArrowType.isLargeList(type) || ArrowType.isFixedSizeList(type)) {
    return { kind: 'list', item: child(0) };
  }
  if (ArrowType.isStruct(type)) {
    return {
      kind: 'struct',
      fields: type.children.map(({ name }, i) => ({ name, type: child(i) })),
    };
  }
  if (ArrowType.isMap(type)) {
    const entries: ArrowType = type.children[0].type;
    return { kind: 'map', key: child(0, entries), value: child(1, entries) };
  }
  throw new BallparkError(
    'UNSUPPORTED',
    `The column ${quote(column)} has the Arrow type ${String(type)}, which is not supported. ` +
      'Leave it out with table.select().',
  );
}

export function fieldOf({ name, type }: Field): NamedType {
  return { name, type: typeOf(type, name) };
}
