import type { PartitionLocation, Task } from '@ballpark/core';
import { fileChanged, holds, lookUp, type FileLocation, type FileRef } from '@ballpark/io';
import { locationsOf, withLocations } from '@ballpark/workers';
import { runsCode } from '../task-steps.js';

/** Not rows in memory, a piece of a stream, a Blob, or a URL that has been fetched whole. */
function isSeenByWorkers(location: PartitionLocation): boolean {
  const { file } = location as Partial<FileLocation>;
  if (!file?.remote) return file !== undefined;
  const { origin, held } = file.remote;
  return origin !== undefined && 'href' in origin && !holds(held, { offset: 0, size: file.size });
}

export function canTravel(task: Task): boolean {
  return !runsCode(task) && locationsOf(task).every(isSeenByWorkers);
}

/** A worker fetches a URL's bytes for itself. */
export function withoutBytes(task: Task): Task {
  const emptied = (locationsOf(task) as FileLocation[]).map((location) => {
    const { file } = location;
    return file.remote
      ? { ...location, file: { ...file, remote: { ...file.remote, held: [] } } }
      : location;
  });
  return withLocations(task, emptied);
}

/** A worker can only compare a file's size and date, so its results need this stricter check too. */
export async function checkFilesUnchanged(tasks: readonly Task[]): Promise<void> {
  const files = (tasks.flatMap(locationsOf) as FileLocation[]).map(({ file }) => file);
  const check = async (file: FileRef): Promise<void> => {
    const now = await lookUp(file.path);
    if (typeof now === 'string' || now.version !== file.version) throw fileChanged(file);
  };
  await Promise.all([...new Set(files)].filter(({ remote }) => !remote).map(check));
}
