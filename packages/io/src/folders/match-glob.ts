import { readdir, type Dirent } from 'node:fs';
import { dirname, join } from 'node:path';
import { isMissing, unreadable } from '../bytes/local-file.js';
import { isBookkeeping } from './data-files.js';
import { isPartitionFolder } from './folder-names.js';
import { managedTableAbove, managedTableAmong } from './table-formats.js';

type Listed = (error: Error | null, entries: Dirent[]) => void;

/** The folders that a table with these files could start in, from the pattern's own down. */
function possibleTables(matches: readonly string[]): Set<string> {
  const folders = new Set(['.']);
  for (const match of matches)
    for (let folder = dirname(match); !folders.has(folder); folder = dirname(folder))
      folders.add(folder);
  return new Set(
    [...folders].filter((folder) => !isPartitionFolder(folder.slice(folder.lastIndexOf('/') + 1))),
  );
}

/** The sorted paths that a pattern matches in a folder. Nothing if it is no pattern. */
export async function matchGlob(
  pattern: string,
  cwd: string,
  warn: (message: string) => void,
): Promise<string[] | undefined> {
  const { glob, isDynamicPattern } = await import('tinyglobby');
  if (!isDynamicPattern(pattern)) return undefined;
  // The library passes over a folder that it cannot list, and says nothing.
  const list = (folder: string, options: { withFileTypes: true }, done: Listed): void =>
    readdir(folder, options, (error, entries) => {
      if (error && !isMissing(error)) warn(`${unreadable(folder, error).message} It is left out.`);
      done(error, entries);
    });
  const all = await glob(pattern, {
    cwd,
    expandDirectories: false,
    fs: { readdir: list as typeof readdir },
  });
  const named = pattern.split('/');
  const matches = all.filter((match) =>
    match.split('/').every((name) => named.includes(name) || !isBookkeeping(name)),
  );
  const managedTable =
    (await managedTableAbove(cwd)) ??
    (await managedTableAmong([...possibleTables(matches)].map((folder) => join(cwd, folder))));
  if (managedTable) warn(`${managedTable} All that match are read.`);
  return matches.map((match) => join(cwd, match)).sort();
}
