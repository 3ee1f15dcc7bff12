import { hostname } from 'node:os';
import { BallparkError, quote, type ErrorCode, type Task } from '@ballpark/core';
import { lookUp, type FileLocation, type FileRef, type RemoteObject } from '@ballpark/io';
import { locationsOf, withLocations } from '@ballpark/workers';
import { runsCode } from '../task-steps.js';
import type { Confinement } from './confinement.js';

export function refusal(code: ErrorCode, complaint: string): BallparkError {
  return new BallparkError(code, `The worker on ${quote(hostname())} ${complaint}.`);
}

function forbidden(name: string): BallparkError {
  const reason = 'it is outside the folders and URL prefixes that the worker is confined to';
  return refusal('FILE_UNREADABLE', `may not read ${quote(name)}: ${reason}`);
}

// Copies and network file systems keep a date to the second at least.
function secondOf({ modifiedMs = NaN }: FileRef): number {
  return Math.floor(modifiedMs / 1000);
}

/** The file as this machine sees it. Its inode, which is part of its version, may well differ. */
async function localTwin(file: FileRef, confinement: Confinement | undefined): Promise<FileRef> {
  const path = confinement ? await confinement.allowedPath(file.path) : file.path;
  if (path === undefined) throw forbidden(file.path);
  const own = await lookUp(path);
  if (typeof own === 'string') {
    const advice = 'Every machine must see the files under the same paths';
    throw refusal('FILE_NOT_FOUND', `has no file ${quote(file.path)}. ${advice}`);
  }
  if (own.size !== file.size || secondOf(own) !== secondOf(file)) {
    const difference = `has another version of ${quote(file.path)}: its size or its date differs`;
    throw refusal('FILE_CHANGED', difference);
  }
  return { ...own, name: file.name };
}

/** Every request is checked, so that no redirect leads out either. */
function guardedUrl(file: FileRef, confinement: Confinement | undefined): FileRef {
  if (!confinement) return file;
  const origin = file.remote?.origin as RemoteObject;
  const checkTarget = (href: string): void => {
    if (!confinement.allowsUrl(href)) throw forbidden(href.split('?')[0]);
  };
  checkTarget(origin.href);
  // It would choose another site on the same server.
  const headers = Object.entries(origin.headers).filter(([name]) => name.toLowerCase() !== 'host');
  const guarded = { ...origin, headers: Object.fromEntries(headers), checkTarget };
  return { ...file, remote: { held: [], origin: guarded } };
}

/** The task as it may run here. Whoever can write to Redis can write one, so nothing in it is trusted. */
export async function admit(task: Task, confinement: Confinement | undefined): Promise<Task> {
  if (runsCode(task)) throw refusal('UNSUPPORTED', 'runs plans, and no code that a task names');
  const locations = (locationsOf(task) as FileLocation[]).map(async (location) => {
    const { file } = location;
    if (typeof file?.path !== 'string') throw refusal('UNSUPPORTED', 'reads only files and URLs');
    const own = file.remote ? guardedUrl(file, confinement) : await localTwin(file, confinement);
    return { ...location, file: own };
  });
  return withLocations(task, await Promise.all(locations));
}
