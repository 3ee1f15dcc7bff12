import { closeSync, constants, fstatSync, openSync, readSync, type BigIntStats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { getSystemErrorMap } from 'node:util';
import { BallparkError, messageOf, quote } from '@ballpark/core';
import { checkWithin, fileChanged, type FileRef, type ReadBytes } from './byte-source.js';

// Two writes within one tick of a file system's clock leave the same time, and FAT ticks every 2 s.
const [FINE_TICK_MS, COARSE_TICK_MS] = [20, 2000];
const SETTLING_MS = 2500;
const MOST_BYTES_PER_READ = 1 << 30;

function versionOf(stats: BigIntStats): string {
  return `${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}`;
}

/** Waits until any further write would change the version, and gives the time from which that holds. */
async function endOfTick({ ctimeMs, ctimeNs }: BigIntStats): Promise<number> {
  const tick = ctimeNs % 1_000_000_000n === 0n ? COARSE_TICK_MS + FINE_TICK_MS : FINE_TICK_MS;
  const end = Number(ctimeMs) + tick;
  const left = end - Date.now();
  // A time far ahead is from another machine's clock, and waiting would not help.
  if (left > 0 && left <= 2 * tick) await sleep(left);
  return end;
}

export function isMissing(error: unknown): boolean {
  const { code } = error as { code?: string };
  return code === 'ENOENT' || code === 'ENOTDIR';
}

/** Such as "permission denied (EACCES)". */
function reasonOf(error: unknown): string {
  const { code, errno } = error as NodeJS.ErrnoException;
  const words = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return words ? `${words} (${code})` : (code ?? messageOf(error));
}

export function unreadable(name: string, error: unknown): BallparkError {
  const message = `Cannot read ${quote(name)}: ${reasonOf(error)}.`;
  return new BallparkError('FILE_UNREADABLE', message, { cause: error });
}

/** The file at a path as it is now, or what is there instead. */
export async function lookUp(name: string): Promise<FileRef | 'folder' | 'missing'> {
  const path = resolve(name);
  try {
    const stats = await stat(path, { bigint: true });
    if (stats.isDirectory()) return 'folder';
    const isSettled = Date.now() - Number(stats.ctimeMs) > SETTLING_MS;
    const [size, modifiedMs] = [Number(stats.size), Number(stats.mtimeMs)];
    if (stats.isFile()) {
      const changedByMs = await endOfTick(stats);
      return { name, path, size, modifiedMs, changedByMs, version: versionOf(stats), isSettled };
    }
  } catch (error) {
    if (isMissing(error)) return 'missing';
    throw unreadable(name, error);
  }
  throw unreadable(name, 'it is not a regular file');
}

function readFully(file: FileRef, descriptor: number, offset: number, target: Uint8Array): void {
  checkWithin(file, offset, target.length);
  for (let done = 0; done < target.length;) {
    const wanted = Math.min(target.length - done, MOST_BYTES_PER_READ);
    let count: number;
    try {
      count = readSync(descriptor, target, done, wanted, offset + done);
    } catch (error) {
      throw unreadable(file.name, error);
    }
    if (count === 0) throw fileChanged(file);
    done += count;
  }
}

/**
 * Opens a file for as long as `use` runs, and fails unless all that was read is of the expected
 * version. Reads are synchronous: a trip through Node's thread pool costs more than a cached read.
 */
export async function withLocalFile<Result>(
  file: FileRef,
  use: (read: ReadBytes) => Promise<Result>,
): Promise<Result> {
  let descriptor: number;
  try {
    // A named pipe in the file's place would otherwise block the thread.
    descriptor = openSync(file.path, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    throw isMissing(error) ? fileChanged(file) : unreadable(file.name, error);
  }
  const checkVersion = (): void => {
    if (versionOf(fstatSync(descriptor, { bigint: true })) !== file.version)
      throw fileChanged(file);
  };
  try {
    // First too, since `use` may put what it reads in a cache, under this version.
    checkVersion();
    return await use(async (offset, target) => {
      readFully(file, descriptor, offset, target);
      return target;
    }).finally(checkVersion);
  } finally {
    closeSync(descriptor);
  }
}
