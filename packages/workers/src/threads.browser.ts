import { knownAssets, type Task } from '@ballpark/core';
import { LEAN_FORMATS } from '@ballpark/io';
import { locationsOf } from './remote-task.js';
import type { Reply } from './reply.js';
import type { Threads } from './threads.js';
import { WebThread } from './web-thread.js';

export function coreCount(): number {
  return navigator.hardwareConcurrency || 2;
}

function isLean(task: Task): boolean {
  return locationsOf(task).every(({ format }) => LEAN_FORMATS.some((lean) => lean === format));
}

/**
 * Up to `size` Web Workers, each started when there is a task for it. A worker's code cannot be split
 * without help from the app's bundler, so the pool uses a smaller one until it meets text or Arrow.
 */
export async function createThreads(size: number): Promise<Threads> {
  const threads = new Set<WebThread>();
  const running = new Set<Promise<Reply[]>>();
  let script: 'lean-worker.js' | 'worker.js' = 'lean-worker.js';
  const leastBusy = (): WebThread => {
    const [best] = [...threads].sort((a, b) => a.load - b.load);
    if (best?.load === 0 || threads.size >= size) return best;
    const started = new WebThread(knownAssets()[script], (ended) => threads.delete(ended));
    threads.add(started);
    return started;
  };
  return {
    run: (tasks) => {
      if (script !== 'worker.js' && !tasks.every(isLean)) {
        script = 'worker.js';
        for (const thread of threads) thread.retire();
        threads.clear();
      }
      const reply = leastBusy().run(tasks);
      running.add(reply);
      return reply.finally(() => running.delete(reply));
    },
    close: async () => {
      await Promise.allSettled(running);
      for (const thread of threads) thread.end();
    },
  };
}
