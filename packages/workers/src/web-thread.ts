import { knownAssets, type Task } from '@ballpark/core';
import { hasRe2 } from '@ballpark/operators';
import type { Death, Order, Receipt } from './messages.js';
import type { Reply } from './reply.js';

// A new worker must compile every kernel again, so an idle one is kept for a good while.
const IDLE_MS = 120_000;

/** A browser does not say why. */
function startFailure(url: string, cause?: unknown): Error {
  const message =
    `${url} could not be started. It must be served from the page's origin, with the page's ` +
    "Cross-Origin-Embedder-Policy, and a Content-Security-Policy must allow 'self' in worker-src.";
  return new Error(message, { cause });
}

/** One Web Worker. It ends when it fails or has long been idle. */
export class WebThread {
  readonly #worker: Worker;
  readonly #pending = new Map<
    number,
    { resolve(replies: Reply[]): void; reject(why: Error): void }
  >();
  #lastId = 0;
  #idleMs = IDLE_MS;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    url: string,
    private readonly onEnd: (thread: WebThread) => void,
  ) {
    try {
      this.#worker = new Worker(url, { type: 'module', name: 'ballpark' });
    } catch (cause) {
      throw startFailure(url, cause);
    }
    this.#worker.onmessage = ({ data }: MessageEvent<Receipt | Death>) =>
      'reason' in data ? this.end(new Error(data.reason)) : this.#receive(data);
    this.#worker.onmessageerror = () => this.end(new Error('its result could not be received'));
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.end(event.message ? new Error(event.message) : startFailure(url));
    };
  }

  get load(): number {
    return this.#pending.size;
  }

  run(tasks: readonly Task[]): Promise<Reply[]> {
    return new Promise((resolve, reject) => {
      const order: Order = { id: ++this.#lastId, tasks, assets: knownAssets(), needsRe2: hasRe2() };
      this.#worker.postMessage(order);
      clearTimeout(this.#idleTimer);
      this.#pending.set(order.id, { resolve, reject });
    });
  }

  /** Ends it once its tasks are done. */
  retire(): void {
    this.#idleMs = 0;
    if (this.load === 0) this.end();
  }

  end(reason = new Error('it was ended')): void {
    clearTimeout(this.#idleTimer);
    this.#worker.terminate();
    this.onEnd(this);
    for (const { reject } of this.#pending.values()) reject(reason);
    this.#pending.clear();
  }

  #receive({ id, replies }: Receipt): void {
    this.#pending.get(id)?.resolve(replies);
    this.#pending.delete(id);
    if (this.load === 0) this.#idleTimer = setTimeout(() => this.end(), this.#idleMs);
  }
}
