import {
  describeValue,
  invalidArgument,
  isRecord,
  parseTypeName,
  type DataType,
  type TypeName,
} from '@ballpark/core';

export type DeclaredTypes = Readonly<Record<string, TypeName>>;

/** Checks the `types` option of a source. */
export function declaredTypes(types: DeclaredTypes = {}): Map<string, DataType> {
  if (!isRecord(types))
    throw invalidArgument(`types must be an object, not ${describeValue(types)}.`);
  return new Map(Object.entries(types).map(([name, type]) => [name, parseTypeName(type)]));
}
