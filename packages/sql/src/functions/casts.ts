import {
  BINARY,
  BOOLEAN,
  DATE,
  FLOAT32,
  FLOAT64,
  parseTypeName,
  STRING,
  suggest,
  type Bound,
  type DataType,
  type TypeName,
} from '@ballpark/core';
import { callNode, castNode, foldConstant } from '@ballpark/operators';
import { byName, unsupported } from './definition.js';
import { TIME } from './parameters.js';

/** A type, or how to make one from the numbers in parentheses after its name. */
type SqlType = DataType | ((modifiers: readonly number[]) => DataType);

const named: (name: TypeName) => DataType = parseTypeName;

function decimalOf([precision, scale = 0]: readonly number[]): DataType {
  return named(precision === undefined ? 'decimal(18,3)' : `decimal(${precision},${scale})`);
}

function timestampOf([places = 6]: readonly number[]): DataType {
  const unit = places === 0 ? 's' : places <= 3 ? 'ms' : places <= 6 ? 'us' : 'ns';
  return { kind: 'timestamp', unit };
}

// In SQL, the digit of int2, int4 and int8 counts bytes.
const TYPES = byName<SqlType>({
  'bool boolean logical': BOOLEAN,
  'int1 tinyint': named('int8'),
  'int2 smallint short int16': named('int16'),
  'int4 int integer signed int32': named('int32'),
  'int8 bigint long int64': named('int64'),
  'hugeint int128': named('int128'),
  'utinyint uint8': named('uint8'),
  'usmallint uint16': named('uint16'),
  'uinteger uint32': named('uint32'),
  'ubigint uint64': named('uint64'),
  'float4 real float': FLOAT32,
  'float8 double': FLOAT64,
  'numeric decimal dec': decimalOf,
  'varchar text string bpchar char nvarchar': STRING,
  'bytea blob binary varbinary': BINARY,
  date: DATE,
  time: TIME,
  'timestamp timestamptz datetime timestamp_us': timestampOf,
  timestamp_s: named('timestamp(s)'),
  timestamp_ms: named('timestamp(ms)'),
  timestamp_ns: named('timestamp(ns)'),
});

/** As in DuckDB, text spells a binary value with escapes such as `\xFF`. */
function converted(value: Bound, type: DataType, orNull: boolean): Bound {
  const kinds = `${value.type.kind} to ${type.kind}`;
  if (kinds === 'binary to string') return callNode('spellBytes', [value], type);
  if (kinds === 'string to binary') {
    return callNode(orNull ? 'tryReadBytes' : 'readBytes', [value], type);
  }
  return castNode(value, type, orNull ? 'tryCast' : 'cast');
}

export function bindCast(
  value: Bound,
  typeName: string,
  modifiers: readonly number[],
  orNull: boolean,
): Bound {
  const found = TYPES.get(typeName);
  if (!found) {
    const hint = suggest(typeName, [...TYPES.keys()], 2);
    throw unsupported(`The type ${typeName} is not supported.${hint}`);
  }
  const type = typeof found === 'function' ? found(modifiers) : found;
  // Only a timestamp with a time zone minds the offset in text such as '2020-01-01 12:00+02'.
  const isLocal = type.kind === 'timestamp' && typeName !== 'timestamptz';
  const dropsOffset = isLocal && value.type.kind === 'string';
  const given = dropsOffset ? foldConstant(callNode('withoutOffset', [value], STRING)) : value;
  return foldConstant(converted(given, type, orNull));
}
