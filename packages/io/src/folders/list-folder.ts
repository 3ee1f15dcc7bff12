import { readdir, realpath, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { BallparkError } from '@ballpark/core';
import { unreadable } from '../bytes/local-file.js';
import { isBookkeeping, verdictsOn } from './data-files.js';
import { managedTableAbove, managedTableAt } from './table-formats.js';

function refuse(managedTable: string | undefined): void {
  if (!managedTable) return;
  const advice =
    'Its log cannot be read. Export the table, or name its files with a glob to read them all.';
  throw new BallparkError('UNSUPPORTED', `${managedTable} ${advice}`);
}

/** Each file as the names on the way to it. `above` has the real paths of the folders that led here. */
async function walk(
  folder: string,
  names: readonly string[],
  above: readonly string[],
): Promise<string[][]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
    throw unreadable(folder, error);
  });
  refuse(
    await managedTableAt(
      folder,
      entries.map(({ name }) => name),
    ),
  );
  const files: string[][] = [];
  const deeper: Promise<string[][]>[] = [];
  const follow = async (name: string): Promise<string[][]> => {
    const path = join(folder, name);
    // A broken link counts as a file, so that it is missed if it is named like data.
    if (!(await stat(path).catch(() => undefined))?.isDirectory()) return [[...names, name]];
    const real = await realpath(path);
    return above.includes(real) ? [] : walk(path, [...names, name], [...above, real]);
  };
  for (const entry of entries) {
    const { name } = entry;
    if (name.startsWith('.') || isBookkeeping(name)) continue;
    if (entry.isSymbolicLink()) deeper.push(follow(name));
    else if (!entry.isDirectory()) files.push([...names, name]);
    else
      deeper.push(
        walk(join(folder, name), [...names, name], [...above, join(above[above.length - 1], name)]),
      );
  }
  return files.concat((await Promise.all(deeper)).flat());
}

/** The paths of the files that hold a folder's rows, and of others that might. */
export async function listFolder(
  folder: string,
  extensions: readonly string[],
): Promise<{ data: string[]; doubtful: string[] }> {
  refuse(await managedTableAbove(folder));
  const files = await walk(folder, [], [await realpath(folder)]);
  const verdicts = verdictsOn(files, extensions);
  const start = join(folder, '_').slice(0, -1);
  const [data, doubtful] = ['data', 'doubtful'].map((wanted) =>
    files
      .filter((_, i) => verdicts[i] === wanted)
      .map((names) => start + names.join(sep))
      .sort(),
  );
  return { data, doubtful };
}
