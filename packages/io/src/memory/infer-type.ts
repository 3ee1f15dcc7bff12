import {
  BINARY,
  BOOLEAN,
  describeValue,
  FLOAT64,
  INT128,
  INT64,
  isByteArray,
  isDate,
  isRecord,
  NULL,
  STRING,
  typeName,
  type DataType,
} from '@ballpark/core';

const TIMESTAMP: DataType = { kind: 'timestamp', unit: 'ms' };
/** The type of whole numbers that are not `bigint`s: the same as int64, but told apart by identity. */
export const WHOLE_NUMBER: DataType = { ...INT64 };
// Also what stops an object that holds itself.
const MOST_DEPTH = 64;

function plainType(value: unknown): DataType | undefined {
  switch (typeof value) {
    case 'number':
      // Up to and with 2^53, which `rows()` also gives as a number.
      return Number.isInteger(value) && Math.abs(value) <= 2 ** 53 && !Object.is(value, -0)
        ? WHOLE_NUMBER
        : FLOAT64;
    case 'bigint':
      return [INT64, INT128][[64, 128].findIndex((bits) => BigInt.asIntN(bits, value) === value)];
    case 'string':
      return STRING;
    case 'boolean':
      return BOOLEAN;
    default:
      return isDate(value) ? TIMESTAMP : isByteArray(value) ? BINARY : undefined;
  }
}

/** The type that holds the values so far and this one too. It throws a phrase that says why not. */
export function widenedFor(known: DataType, value: unknown, depth = 0): DataType {
  if (value === null || value === undefined) return known;
  const type = plainType(value);
  if (type === known || (type && known === NULL)) return type;
  const numbers = [WHOLE_NUMBER, INT64, INT128, FLOAT64];
  if (type && numbers.includes(type) && numbers.includes(known)) {
    return numbers[Math.max(numbers.indexOf(type), numbers.indexOf(known))];
  }
  if (depth > MOST_DEPTH) throw new Error(`is nested more than ${MOST_DEPTH} deep`);
  if (Array.isArray(value) && (known === NULL || known.kind === 'list')) {
    const first = known.kind === 'list' ? known.item : NULL;
    return {
      kind: 'list',
      item: value.reduce<DataType>((item, each) => widenedFor(item, each, depth + 1), first),
    };
  }
  if (isRecord(value) && (known === NULL || known.kind === 'struct')) {
    const members = new Map(
      known.kind === 'struct' ? known.fields.map((field) => [field.name, field.type]) : [],
    );
    for (const [name, member] of Object.entries(value)) {
      members.set(name, widenedFor(members.get(name) ?? NULL, member, depth + 1));
    }
    return {
      kind: 'struct',
      fields: [...members].map(([name, memberType]) => ({ name, type: memberType })),
    };
  }
  const isSupported = type || Array.isArray(value) || isRecord(value);
  throw new Error(
    `holds ${describeValue(value)}, ` +
      (isSupported
        ? `where earlier rows hold ${typeName(known)}`
        : 'which no column type can hold'),
  );
}
