import { decimal, MAX_PRECISION, type DataType, type NamedType } from '@ballpark/core';

function storedType(type: DataType): DataType {
  switch (type.kind) {
    case 'integer':
      return type.bits === 128 ? decimal(MAX_PRECISION, 0) : type;
    case 'list':
      return { ...type, item: storedType(type.item) };
    case 'struct':
      return { ...type, fields: storedFields(type.fields) };
    case 'map':
      return { ...type, key: storedType(type.key), value: storedType(type.value) };
    default:
      return type;
  }
}

/** Neither Parquet nor Arrow has a 128-bit integer, so it becomes a decimal without places. */
export function storedFields(fields: readonly NamedType[]): NamedType[] {
  return fields.map(({ name, type }) => ({ name, type: storedType(type) }));
}
