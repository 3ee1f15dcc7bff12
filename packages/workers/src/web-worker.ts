import { adoptAssets } from '@ballpark/core';
import { fetchRe2 } from '@ballpark/operators';
import { reportDeath, type Order, type Receipt } from './messages.js';
import { failureReply } from './reply.js';
import runTasks from './worker.js';

function answer(receipt: Receipt): void {
  postMessage(receipt);
}

addEventListener('message', async ({ data }: MessageEvent<Order>) => {
  const { id, tasks, assets, needsRe2 } = data;
  adoptAssets(assets);
  try {
    if (needsRe2) await fetchRe2();
    answer({ id, replies: await runTasks(tasks) });
  } catch (error) {
    answer({ id, replies: tasks.map(() => failureReply(error)) });
  }
});

// Nothing says which task it was, so the page must hear of it as a failure of the whole worker.
addEventListener('messageerror', () => reportDeath('a task could not be received'));

// A page is not told when a worker closes itself, as a user's module might make it do.
globalThis.close = () => reportDeath('close() was called');
