import { BallparkError, invalidArgument } from '@ballpark/core';
import { isBlob, openBlob } from './blob.js';
import type { FileRef } from './byte-source.js';
import { asAddress, findLocalFiles } from './find-local-files.js';
import { endpointOf, isHttpUrl } from './http/endpoint.js';
import { openUrl } from './http/open-url.js';
import { remoteSettings, type RemoteOptions } from './remote-options.js';
import { MOST_AT_ONCE } from './waiting.js';

/** A path, a glob, a folder, a `file:` or HTTP(S) URL, a `Blob` or `File`, or a list of them. */
export type FileInput = string | URL | Blob | readonly (string | URL | Blob)[];

const OBJECT_STORES = /^(s3[an]?|gc?s|r2|oss|az|azure|abfss?|wasbs?)$/;

/** Names only the scheme, since the rest may hold a key. */
function checkScheme(text: string): void {
  const scheme = /^\s*([a-z][a-z\d+.-]+):\/\//i.exec(text)?.[1].toLowerCase();
  if (scheme === undefined || scheme === 'file') return;
  const advice = OBJECT_STORES.test(scheme)
    ? 'Use a presigned https URL of the object, or its public one.'
    : 'Use a path, or an http or https URL.';
  throw new BallparkError('UNSUPPORTED', `${scheme}:// URLs cannot be read. ${advice}`);
}

/** The files in the order given, with those of a glob or a folder sorted by name. */
export async function findFiles(
  input: FileInput,
  extensions: readonly string[],
  options: RemoteOptions,
  signal: AbortSignal,
  warn: (message: string) => void = () => undefined,
): Promise<FileRef[]> {
  const given = [input].flat();
  if (given.length === 0) throw invalidArgument('The list of files is empty.');
  const settings = remoteSettings(options);
  const find = async (each: string | URL | Blob, index: number): Promise<FileRef[]> => {
    signal.throwIfAborted();
    if (isBlob(each)) return [openBlob(each, given.length > 1 ? `Blob ${index + 1}` : 'Blob')];
    const text = each instanceof URL ? each.href : each;
    if (typeof text !== 'string') return findLocalFiles(each, extensions, warn);
    const address = asAddress(text);
    if (isHttpUrl(address)) return [await openUrl(endpointOf(address, settings), signal)];
    checkScheme(text);
    return findLocalFiles(each, extensions, warn);
  };

  // A few at a time, and awaited in order, so that the error is that of the first bad one.
  const found: Promise<FileRef[]>[] = [];
  for (const [index, each] of given.entries()) {
    await found[index - 2 * MOST_AT_ONCE];
    found.push(find(each, index));
    found[index].catch(() => undefined);
  }
  const files: FileRef[][] = [];
  for (const pending of found) files.push(await pending);
  return files.flat();
}
