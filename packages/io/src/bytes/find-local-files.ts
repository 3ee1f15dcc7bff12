import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  BallparkError,
  describeValue,
  invalidArgument,
  messageOf,
  quote,
  suggest,
} from '@ballpark/core';
import type { FileRef } from './byte-source.js';
import { lookUp } from './local-file.js';

function pathOfUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch (error) {
    throw invalidArgument(`${quote(url)} names no local file: ${messageOf(error)}.`);
  }
}

/** No shell expands a `~` that stands in SQL or in a program. */
function withHomeFolder(path: string): string {
  const isInHome = path === '~' || path.startsWith('~/') || path.startsWith(`~${sep}`);
  return isInHome ? homedir() + path.slice(1) : path;
}

function pathOf(input: unknown): string {
  const text = input instanceof URL ? input.href : input;
  if (typeof text !== 'string' || text === '') {
    throw invalidArgument(`A file is given by its path, not ${describeValue(input)}.`);
  }
  if (text.startsWith('file:')) return pathOfUrl(text);
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(text)?.[1];
  if (scheme) {
    throw new BallparkError('UNSUPPORTED', `Only local files can be read, not ${scheme} URLs.`);
  }
  return withHomeFolder(text);
}

// A folder may hold anything, so its nearest name helps only if it is near.
const MOST_TYPOS = 3;

async function notFound(path: string): Promise<BallparkError> {
  const siblings = await readdir(dirname(path)).catch(() => []);
  const name = basename(path);
  const mostTypos = Math.min(MOST_TYPOS, Math.floor(name.length / 3));
  const hint = suggest(name, siblings.slice(0, 10_000), mostTypos);
  return new BallparkError('FILE_NOT_FOUND', `There is no file ${quote(path)}.${hint}`);
}

/** Where a pattern starts, so that a folder such as "data (2)" is not taken for part of it. */
async function deepestFolderOf(pattern: string): Promise<string> {
  const parent = dirname(pattern);
  const isFolder = parent === pattern || (await lookUp(parent)) === 'folder';
  return isFolder ? parent : deepestFolderOf(parent);
}

async function expand(path: string, extensions: readonly string[]): Promise<FileRef[]> {
  // A name such as "data [1].parquet" is a file before it is a pattern.
  const found = await lookUp(path);
  if (typeof found === 'object') return [found];
  const { glob, isDynamicPattern } = await import('tinyglobby');
  const cwd = found === 'folder' ? path : await deepestFolderOf(path);
  const pattern =
    found === 'folder'
      ? `**/*@(${extensions.join('|')})`
      : relative(cwd, path).replaceAll(sep, '/');
  if (!isDynamicPattern(pattern)) throw await notFound(path);
  // A folder's DATA.PARQUET must not be left out of the answer.
  const caseSensitiveMatch = found !== 'folder';
  const matches = await glob(pattern, { cwd, expandDirectories: false, caseSensitiveMatch });
  const names = matches.map((name) => join(cwd, name));
  if (names.length === 0) {
    const what = found === 'folder' ? `There is no ${extensions[0]} file in` : 'No file matches';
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

/** The files that a path, a glob, a folder or a `file:` URL stands for, sorted by name. */
export function findLocalFiles(input: unknown, extensions: readonly string[]): Promise<FileRef[]> {
  return expand(pathOf(input), extensions);
}
