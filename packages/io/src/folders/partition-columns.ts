import {
  BallparkError,
  quote,
  sameType,
  typeName,
  type NamedType,
  type Scalar,
} from '@ballpark/core';
import type { FolderValues } from './folder-names.js';
import { exactValue, typeOfValues } from './value-types.js';

/** A column that `key=value` folders make. */
export interface PartitionColumn extends NamedType {
  /** The column of the files that it takes the place of. */
  readonly stored: NamedType | undefined;
  readonly warnings: readonly string[];
  /** As the folder has it. Nothing for a file in no such folder. */
  textIn(file: string): string | null | undefined;
  /** Nothing for a file whose own column is to be read. */
  valueIn(file: string): Scalar | undefined;
}

/** Hive writes its keys in lower case, whatever the column was called. */
function storedAs(
  key: string,
  fields: readonly NamedType[],
  keys: readonly string[],
): NamedType | undefined {
  const isAlike = (name: string): boolean => name.toLowerCase() === key.toLowerCase();
  const exact = fields.find(({ name }) => name === key);
  if (exact || keys.filter(isAlike).length > 1) return exact;
  return fields.find(({ name }) => isAlike(name));
}

function partitionColumn(
  key: string,
  stored: NamedType | undefined,
  folders: ReadonlyMap<string, FolderValues>,
): PartitionColumn {
  const name = stored?.name ?? key;
  const textIn: PartitionColumn['textIn'] = (file) => folders.get(file)?.get(key);
  const files = [...folders.keys()];
  const texts = [...new Set(files.map(textIn))].filter((text) => typeof text === 'string');
  const type = typeOfValues(texts, stored?.type);
  const values = new Map(texts.map((text) => [text, exactValue(text, type)]));
  const isStored = stored !== undefined && stored.type.kind !== 'null';
  const outsider = files.find((file) => textIn(file) === undefined);
  const outside = outsider && `${quote(outsider)} is in no folder ${quote(`${key}=…`)}`;
  if (outside && isStored && !sameType(type, stored.type)) {
    throw new BallparkError(
      'SCHEMA_MISMATCH',
      `The column ${quote(name)} is ${typeName(type)} by its folders and ${typeName(stored.type)} ` +
        `in the files, and ${outside}. Set \`hivePartitioning\` to false to read only the files.`,
    );
  }
  return {
    name,
    type,
    stored,
    warnings: outside && !isStored ? [`${outside}, so ${quote(name)} is null there.`] : [],
    textIn,
    valueIn: (file) => {
      const text = textIn(file);
      if (typeof text === 'string') return values.get(text);
      return text === undefined && isStored ? undefined : null;
    },
  };
}

/** Sorted by key, as in DuckDB. */
export function partitionColumnsOf(
  folders: ReadonlyMap<string, FolderValues>,
  fields: readonly NamedType[],
): PartitionColumn[] {
  const keys = [...new Set([...new Set(folders.values())].flatMap((values) => [...values.keys()]))];
  return keys.sort().map((key) => partitionColumn(key, storedAs(key, fields, keys), folders));
}
