import {
  accessSync,
  constants,
  lstatSync,
  readlinkSync,
  realpathSync,
  statSync,
  type Stats,
} from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { getSystemErrorMap } from 'node:util';
import { BallparkError, messageOf, quote } from '@ballpark/core';

export interface Destination {
  /** With all links followed, so that a link stays one and its target is replaced. */
  readonly path: string;
  /** A device, a pipe or an open descriptor: it can be written to, but not replaced. */
  readonly isStream: boolean;
  /** Its number, if the path names one of this process's descriptors. */
  readonly descriptor?: number;
  readonly replaced?: Stats | undefined;
}

const OWN_DESCRIPTOR = new RegExp(`^/(?:dev|proc/${process.pid})/fd/(\\d+)$`);

export function unwritable(name: string, error: unknown): BallparkError {
  if (error instanceof BallparkError) return error;
  const { code, errno } = error as NodeJS.ErrnoException;
  const words = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  const reason = words ? `${words} (${code})` : messageOf(error);
  return new BallparkError('FILE_UNWRITABLE', `Cannot write ${quote(name)}: ${reason}.`, {
    cause: error,
  });
}

function pathOf(name: string): string {
  if (name.startsWith('file:')) return fileURLToPath(name);
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(name)?.[1];
  if (scheme) {
    throw new BallparkError('UNSUPPORTED', `Only local files can be written, not ${scheme} URLs.`);
  }
  return name.startsWith('~/') || name.startsWith(`~${sep}`) ? homedir() + name.slice(1) : name;
}

function inRealFolder(path: string): string {
  const folder = dirname(path);
  if (!statSync(folder, { throwIfNoEntry: false }))
    throw new Error(`there is no folder ${quote(folder)}`);
  return join(realpathSync.native(folder), basename(path));
}

function follow(given: string, found: Stats | undefined): Destination {
  const path = inRealFolder(given);
  const descriptor = OWN_DESCRIPTOR.exec(path)?.[1];
  if (descriptor) return { path, isStream: true, descriptor: Number(descriptor) };
  if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    const target = readlinkSync(path);
    return follow(isAbsolute(target) ? target : dirname(path) + sep + target, found);
  }
  // A rename would replace a file that is marked as read-only.
  if (found) accessSync(path, constants.W_OK);
  return found?.isFile() === false
    ? { path, isStream: true }
    : { path, isStream: false, replaced: found };
}

/** Where a file of this name goes. It throws if that is plainly no place to write. */
export function destinationOf(name: string): Destination {
  const path = pathOf(name);
  // This also fails on a loop of links.
  const found = statSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory() || path.endsWith('/') || path.endsWith(sep))
    throw new Error('it names a folder');
  return follow(path, found);
}
