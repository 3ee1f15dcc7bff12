import { readdir } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BallparkError, describeValue, invalidArgument, quote, suggest } from '@ballpark/core';
import type { FileRef } from './byte-source.js';
import { lookUp } from './local-file.js';

/** A path, a glob, a folder or a `file:` URL, or a list of them. */
export type FileInput = string | URL | readonly (string | URL)[];

function pathOf(input: unknown): string {
  const text = input instanceof URL ? input.href : input;
  if (typeof text !== 'string' || text === '') {
    throw invalidArgument(`A file is given by its path, not ${describeValue(input)}.`);
  }
  if (text.startsWith('file:')) return fileURLToPath(text);
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(text)?.[1];
  if (scheme)
    throw new BallparkError('UNSUPPORTED', `Only local files can be read, not ${scheme} URLs.`);
  return text;
}

async function notFound(path: string): Promise<BallparkError> {
  const siblings = await readdir(dirname(path)).catch(() => []);
  const hint = suggest(basename(path), siblings.slice(0, 10_000));
  return new BallparkError('FILE_NOT_FOUND', `There is no file ${quote(path)}.${hint}`);
}

async function expand(path: string, extension: string): Promise<FileRef[]> {
  // A name such as "data [1].parquet" is a file before it is a pattern.
  const found = await lookUp(path);
  if (typeof found === 'object') return [found];
  const { glob, isDynamicPattern } = await import('tinyglobby');
  if (found === 'missing' && !isDynamicPattern(path)) throw await notFound(path);
  const names =
    found === 'folder'
      ? (await glob(`**/*${extension}`, { cwd: path })).map((name) => join(path, name))
      : await glob(path, { absolute: isAbsolute(path), expandDirectories: false });
  if (names.length === 0) {
    const what = found === 'folder' ? `There is no ${extension} file in` : 'No file matches';
    throw new BallparkError('FILE_NOT_FOUND', `${what} ${quote(path)}.`);
  }
  return Promise.all(
    names.sort().map(async (name) => {
      const file = await lookUp(name);
      if (typeof file !== 'object') throw await notFound(name);
      return file;
    }),
  );
}

/** The files in the order given, with those of a glob or a folder sorted by name. */
export async function findFiles(input: FileInput, extension: string): Promise<FileRef[]> {
  const paths = [input].flat().map(pathOf);
  if (paths.length === 0) throw invalidArgument('The list of files is empty.');
  const files: FileRef[][] = [];
  for (const path of paths) files.push(await expand(path, extension));
  return files.flat();
}
