import { firstValueFrom, fromEvent, merge } from 'rxjs';
import { clusterWorker } from '@ballpark/cluster';
import { counted } from '@ballpark/core';
import { UsageError } from '../arguments/usage-error.js';
import { tell } from '../process/messages.js';
import type { Command } from './command.js';

// A lost connection is tried again every second.
const REPEAT_MS = 30_000;

function tellSparingly(): (error: Error) => void {
  let [last, lastAt] = ['', 0];
  return ({ message }) => {
    if (message === last && Date.now() - lastAt < REPEAT_MS) return;
    [last, lastAt] = [message, Date.now()];
    void tell(`Warning: ${message}`);
  };
}

/** `ballpark worker --cluster URL`: serves tasks until it is told to stop. */
export const worker: Command = async (operands, { cluster, workers, allowed }, interrupts) => {
  if (operands.length > 0 || cluster === undefined)
    throw new UsageError('worker takes --cluster redis://host:6379, and no query.');
  if (workers === 0) throw new UsageError('A worker needs at least one thread.');
  const options = { size: workers, allow: allowed, onError: tellSparingly() };
  const running = await clusterWorker(cluster, options);
  const stop = firstValueFrom(merge(interrupts.requests, fromEvent(process, 'SIGTERM')));
  const reach = allowed ? 'the allowed folders and URLs' : 'any file or URL (see --allow)';
  await tell(`Ready, with ${counted(running.size, 'thread')}. Tasks may read ${reach}.`);
  await stop;
  await running.close();
};
