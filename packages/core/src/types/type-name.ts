import { invalidArgument } from '../errors.js';
import { describeValue, quote, suggest } from '../wording.js';
import {
  BINARY,
  BOOLEAN,
  DATE,
  FLOAT32,
  FLOAT64,
  INT128,
  MAX_PRECISION,
  STRING,
  type DataType,
  type TimeUnit,
} from './data-type.js';

/** How a type is spelt in `cast` and in a source's `types` option. */
export type TypeName =
  | 'boolean'
  | `${'int' | 'uint'}${8 | 16 | 32 | 64}`
  | 'int128'
  | 'float32'
  | 'float64'
  | `decimal(${number},${number})`
  | `decimal(${number}, ${number})`
  | 'date'
  | 'time'
  | `time(${TimeUnit})`
  | 'timestamp'
  | `timestamp(${TimeUnit})`
  | 'string'
  | 'binary';

export function typeName(type: DataType): string {
  switch (type.kind) {
    case 'integer':
      return `${type.signed ? 'int' : 'uint'}${type.bits}`;
    case 'float':
      return `float${type.bits}`;
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'time':
    case 'timestamp':
      return `${type.kind}(${type.unit})`;
    case 'list':
      return `list<${typeName(type.item)}>`;
    case 'map':
      return `map<${typeName(type.key)}, ${typeName(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((f) => `${quote(f.name)}: ${typeName(f.type)}`).join(', ')}>`;
    default:
      return type.kind;
  }
}

export function sameType(left: DataType, right: DataType): boolean {
  return left === right || typeName(left) === typeName(right);
}

const PLAIN_TYPES: readonly DataType[] = [
  ...[BOOLEAN, INT128, FLOAT32, FLOAT64, DATE, STRING, BINARY],
  ...([8, 16, 32, 64] as const).flatMap((bits) =>
    [true, false].map((signed): DataType => ({ kind: 'integer', bits, signed })),
  ),
  ...(['s', 'ms', 'us', 'ns'] as const).flatMap((unit): DataType[] => [
    { kind: 'time', unit },
    { kind: 'timestamp', unit },
  ]),
];

export function parseTypeName(name: unknown): DataType {
  if (name === 'time' || name === 'timestamp') return { kind: name, unit: 'us' };
  const plain = PLAIN_TYPES.find((type) => typeName(type) === name);
  if (plain) return plain;
  const digits = /^decimal\((\d+), ?(\d+)\)$/.exec(String(name));
  if (!digits) {
    const known = [...PLAIN_TYPES.map(typeName), 'decimal(18,2)'];
    throw invalidArgument(`Unknown type ${describeValue(name)}.${suggest(String(name), known)}`);
  }
  const [precision, scale] = [Number(digits[1]), Number(digits[2])];
  if (precision < 1 || precision > MAX_PRECISION || scale > precision) {
    throw invalidArgument(
      `A decimal has 1 to ${MAX_PRECISION} digits and no more places than digits, unlike ${digits[0]}.`,
    );
  }
  return { kind: 'decimal', precision, scale };
}
