import { buffersOf, toBallparkError, type Task } from '@ballpark/core';
import { executeTask } from './execute-task.js';
import type { Reply } from './reply.js';
import { move, transferableSymbol, valueSymbol } from 'piscina';

/** Piscina's way to hand over a result's buffers and not copy them. */
function handedOver(reply: Reply, buffers: readonly ArrayBufferLike[]): unknown {
  return move({ [transferableSymbol]: buffers, [valueSymbol]: reply } as never);
}

/** What each thread of a pool runs for a task. */
export default async function runTask(task: Task): Promise<unknown> {
  try {
    const batch = await executeTask(task);
    return handedOver({ batch }, [...batch.columns.values()].flatMap(buffersOf));
  } catch (error) {
    const { code, message, stack, cause } = toBallparkError(error);
    return { code, message, stack: (cause as Error | undefined)?.stack ?? stack } satisfies Reply;
  }
}
