import type { Reply } from './reply.js';
import type { Threads } from './threads.js';
import { WebThread } from './web-thread.js';

export function coreCount(): number {
  return navigator.hardwareConcurrency || 2;
}

/** Up to `size` Web Workers, each started when there is a task for it. */
export async function createThreads(size: number): Promise<Threads> {
  const threads = new Set<WebThread>();
  const running = new Set<Promise<Reply>>();
  const leastBusy = (): WebThread => {
    const [best] = [...threads].sort((a, b) => a.load - b.load);
    if (best?.load === 0 || threads.size >= size) return best;
    const started = new WebThread((ended) => threads.delete(ended));
    threads.add(started);
    return started;
  };
  return {
    run: (task) => {
      const reply = leastBusy().run(task);
      running.add(reply);
      return reply.finally(() => running.delete(reply));
    },
    close: async () => {
      await Promise.allSettled(running);
      for (const thread of threads) thread.end();
    },
  };
}
