import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, extname, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  BallparkError,
  describeValue,
  invalidArgument,
  messageOf,
  quote,
  suggest,
} from '@ballpark/core';
import { listFolder } from '../folders/list-folder.js';
import { matchGlob } from '../folders/match-glob.js';
import type { FileRef } from './byte-source.js';
import { lookUp } from './local-file.js';

type Warn = (message: string) => void;

/** A path stays a path. Only a page takes it for a relative URL. */
export function asAddress(text: string): string {
  return text;
}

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
  return /^file:/i.test(text) ? pathOfUrl(text) : withHomeFolder(text);
}

// A folder may hold anything, so its nearest name helps only if it is near.
const MOST_TYPOS = 3;

// A password before a host, or a query.
const LIKE_A_URL = /^[^/\\]*:[^/\\]*@|\?[\w-]+=/;

async function notFound(path: string, isPattern = false): Promise<BallparkError> {
  if (LIKE_A_URL.test(path)) {
    const message =
      'There is no such file. It looks like a URL, so it is not shown, and should start with https://.';
    return new BallparkError('FILE_NOT_FOUND', message);
  }
  if (isPattern) return new BallparkError('FILE_NOT_FOUND', `No file matches ${quote(path)}.`);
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

// With thousands under way at once, collecting their garbage costs as much as they do.
const LOOK_UPS_AT_ONCE = 128;

async function filesAt(names: readonly string[]): Promise<FileRef[]> {
  const files: FileRef[] = [];
  while (files.length < names.length) {
    const some = names.slice(files.length, files.length + LOOK_UPS_AT_ONCE);
    for (const found of await Promise.all(some.map(lookUp))) {
      if (typeof found !== 'object') throw await notFound(names[files.length]);
      files.push(found);
    }
  }
  return files;
}

async function filesIn(
  folder: string,
  extensions: readonly string[],
  warn: Warn,
): Promise<FileRef[]> {
  const { data, doubtful } = await listFolder(folder, extensions);
  const others = doubtful.length > 1 ? ` and ${doubtful.length - 1} more` : '';
  const leftOut =
    doubtful.length > 0 &&
    `Left out ${quote(doubtful[0])}${others}, not named like ${extensions[0]} data. Use a glob or a list to read such files.`;
  // Hive writes a file of no bytes for a bucket without rows.
  const files = (await filesAt(data)).filter(({ name, size }) => size > 0 || extname(name) !== '');
  if (files.length === 0) {
    const message = `There is no ${extensions[0]} file in ${quote(folder)}.`;
    throw new BallparkError('FILE_NOT_FOUND', leftOut ? `${message} ${leftOut}` : message);
  }
  if (leftOut) warn(leftOut);
  return files;
}

async function filesMatching(path: string, warn: Warn): Promise<FileRef[]> {
  const cwd = await deepestFolderOf(path);
  const names = await matchGlob(relative(cwd, path).replaceAll(sep, '/'), cwd, warn);
  if (!names?.length) throw await notFound(path, names !== undefined);
  return filesAt(names);
}

/** The files that a path, a glob, a folder or a `file:` URL stands for, sorted by name. */
export async function findLocalFiles(
  input: unknown,
  extensions: readonly string[],
  warn: Warn,
): Promise<FileRef[]> {
  const path = pathOf(input);
  // A name such as "data [1].parquet" is a file before it is a pattern.
  const found = await lookUp(path);
  if (typeof found === 'object') return [found];
  return found === 'folder' ? filesIn(path, extensions, warn) : filesMatching(path, warn);
}
