import {
  BallparkError,
  commonType,
  FLOAT64,
  quote,
  sameType,
  typeName,
  type DataType,
  type NamedType,
  type TypeOf,
} from '@ballpark/core';
import { firstSpellings } from './column-names.js';

interface FileFields {
  readonly name: string;
  readonly fields: readonly NamedType[];
}

export function memberSpellings(...structs: TypeOf<'struct'>[]): Map<string, string> {
  return firstSpellings(structs.map(({ fields }) => fields.map(({ name }) => name)));
}

/** Members are matched by name, as columns are. */
function structForBoth(left: TypeOf<'struct'>, right: TypeOf<'struct'>): DataType | undefined {
  const members = new Map<string, DataType>();
  const spellings = memberSpellings(left, right);
  for (const { name: given, type } of [...left.fields, ...right.fields]) {
    const name = spellings.get(given) ?? given;
    const common = typeForBoth(members.get(name) ?? type, type);
    if (!common) return undefined;
    members.set(name, common);
  }
  return { kind: 'struct', fields: [...members].map(([name, type]) => ({ name, type })) };
}

function typeForBoth(left: DataType, right: DataType): DataType | undefined {
  if (left.kind === 'struct' && right.kind === 'struct') return structForBoth(left, right);
  if (left.kind === 'list' && right.kind === 'list') {
    const item = typeForBoth(left.item, right.item);
    return item && { kind: 'list', item };
  }
  if (left.kind === 'map' && right.kind === 'map') {
    const [key, value] = [typeForBoth(left.key, right.key), typeForBoth(left.value, right.value)];
    return key && value && { kind: 'map', key, value };
  }
  const common = commonType(left, right);
  const isMixed = left.kind !== right.kind && left.kind !== 'null' && right.kind !== 'null';
  // SQL lets a float32 absorb an integer, but stored values should keep all the digits they can.
  return common?.kind === 'float' && isMixed ? FLOAT64 : common;
}

/** Whether a column that was stored as one type can be read as another, with nothing widened. */
export function holdsType(type: DataType, stored: DataType): boolean {
  const common = sameType(type, stored) ? type : typeForBoth(type, stored);
  return common !== undefined && sameType(common, type);
}

/** The columns of several files, matched by name, each in a type that suits all of them. */
export function mergeFields(files: readonly FileFields[]): {
  fields: NamedType[];
  warnings: string[];
} {
  const merged = new Map<string, { type: DataType; file: string }>();
  const warnings = new Map<string, string>();
  for (const file of files) {
    for (const { name, type } of file.fields) {
      const known = merged.get(name);
      if (!known || known.type.kind === 'null') merged.set(name, { type, file: file.name });
      if (!known || [known.type.kind, type.kind].includes('null') || sameType(known.type, type))
        continue;
      const clash =
        `The column ${quote(name)} is ${typeName(known.type)} in ${quote(known.file)} ` +
        `and ${typeName(type)} in ${quote(file.name)}`;
      const common = typeForBoth(known.type, type);
      if (!common) throw new BallparkError('SCHEMA_MISMATCH', `${clash}, and no type holds both.`);
      warnings.set(name, `${clash}, so it is read as ${typeName(common)}.`);
      if (!sameType(common, known.type)) merged.set(name, { type: common, file: file.name });
    }
  }
  return {
    fields: [...merged].map(([name, { type }]) => ({ name, type })),
    warnings: [...warnings.values()],
  };
}
