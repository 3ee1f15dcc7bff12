import type { FileRef } from '../bytes/byte-source.js';

/** The values of a file's `key=value` folders, by key. */
export type FolderValues = ReadonlyMap<string, string | null>;

// A name that ends in "==" is Base64.
const KEY_AND_VALUE = /^([^=]+)=(?!=)(.*)$/s;
const NULL_VALUE = /^(__HIVE_DEFAULT_PARTITION__|null)$/i;

export function isPartitionFolder(name: string): boolean {
  return KEY_AND_VALUE.test(name);
}

/** A `%` that starts no valid escape stands for itself. */
function percentDecoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

function foldersIn(path: string): string[] {
  const url = /^https?:\/\/[^/]*/i.exec(path);
  // A URL escapes the folder's name once more, and often its "=" too.
  return url ? path.slice(url[0].length).split('/').map(percentDecoded) : path.split(/[\\/]/);
}

function valuesIn(path: string): FolderValues {
  const values = new Map<string, string | null>();
  for (const folder of foldersIn(path)) {
    const [, key, value] = KEY_AND_VALUE.exec(folder) ?? [];
    if (key !== undefined && !values.has(percentDecoded(key)))
      values.set(percentDecoded(key), NULL_VALUE.test(value) ? null : percentDecoded(value));
  }
  return values;
}

/** By each file's name. The files of one folder share an object. */
export function folderValuesOf(files: readonly FileRef[]): Map<string, FolderValues> {
  const byFolder = new Map<string, FolderValues>();
  return new Map(
    files.map(({ name }) => {
      const folder = name.slice(0, Math.max(0, name.lastIndexOf('/'), name.lastIndexOf('\\')));
      const values = byFolder.get(folder) ?? valuesIn(folder);
      byFolder.set(folder, values);
      return [name, values];
    }),
  );
}
