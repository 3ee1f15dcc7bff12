import { readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { quote } from '@ballpark/core';
import { isPartitionFolder } from './folder-names.js';

const namesIn = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

/** Says so if a folder with these entries is a table whose log tells which of its files count. */
export async function managedTableAt(
  folder: string,
  names: readonly string[],
): Promise<string | undefined> {
  const isIceberg =
    names.includes('metadata') &&
    (await namesIn(join(folder, 'metadata'))).some((name) => /\.metadata\.json(\.gz)?$/.test(name));
  const kind = names.includes('_delta_log')
    ? 'a Delta Lake'
    : names.includes('.hoodie')
      ? 'a Hudi'
      : isIceberg && 'an Iceberg';
  if (!kind) return undefined;
  return `${quote(folder)} is ${kind} table, whose files may hold rows that were deleted or replaced.`;
}

/** The same for the table whose partition, or whose `data` folder, this is. */
export async function managedTableAbove(given: string): Promise<string | undefined> {
  const folder = resolve(given);
  if (basename(folder) !== 'data' && !isPartitionFolder(basename(folder))) return undefined;
  const parent = dirname(folder);
  return (await managedTableAt(parent, await namesIn(parent))) ?? managedTableAbove(parent);
}

/** The same for any of these folders. */
export async function managedTableAmong(folders: Iterable<string>): Promise<string | undefined> {
  for (const folder of folders) {
    const found = await managedTableAt(folder, await namesIn(folder));
    if (found) return found;
  }
  return undefined;
}
