import { invalidArgument } from '@ballpark/core';
import type { FileRef } from './byte-source.js';
import { findLocalFiles } from './find-local-files.js';
import type { RemoteOptions } from './remote-options.js';

/** A path, a glob, a folder or a `file:` URL, or a list of them. */
export type FileInput = string | URL | readonly (string | URL)[];

/** The files in the order given, with those of a glob or a folder sorted by name. */
export async function findFiles(
  input: FileInput,
  extensions: readonly string[],
  _options: RemoteOptions,
  signal: AbortSignal,
): Promise<FileRef[]> {
  const given = [input].flat();
  if (given.length === 0) throw invalidArgument('The list of files is empty.');
  const files: FileRef[][] = [];
  for (const each of given) {
    signal.throwIfAborted();
    files.push(await findLocalFiles(each, extensions));
  }
  return files.flat();
}
