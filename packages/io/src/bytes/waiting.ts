const listeners = new WeakMap<AbortSignal, Set<() => void>>();

/** Gives the function that stops listening. Node warns of a leak if a signal has over ten listeners. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (!signal) return () => undefined;
  signal.throwIfAborted();
  const all = listeners.get(signal) ?? new Set();
  if (!listeners.has(signal)) {
    listeners.set(signal, all);
    signal.addEventListener('abort', () => all.forEach((each) => each()));
  }
  all.add(listener);
  return () => all.delete(listener);
}

/** Settles as the promise does, or rejects as soon as the signal is aborted. */
function unlessAborted<Result>(promise: Promise<Result>, signal?: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, () => reject(signal?.reason));
    promise.then(resolve, reject).finally(stopListening);
  });
}

export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const end = new Promise<void>((resolve) => (timer = setTimeout(resolve, ms)));
  return unlessAborted(end, signal).finally(() => clearTimeout(timer));
}

/** Work that is done once for all who ask for it, and is aborted when none of them waits any more. */
export class SharedJob<Result> {
  #run: { result: Promise<Result>; abort: AbortController; waiting: number } | undefined;
  #isDone = false;

  constructor(private readonly work: (signal: AbortSignal) => Promise<Result>) {}

  async join(signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted();
    const abort = new AbortController();
    const run = (this.#run ??= { result: this.work(abort.signal), abort, waiting: 0 });
    run.waiting++;
    try {
      const result = await unlessAborted(run.result, signal);
      this.#isDone = true;
      return result;
    } finally {
      if (--run.waiting === 0 && !this.#isDone) {
        this.#run = undefined;
        run.abort.abort();
      }
    }
  }
}

export const MOST_AT_ONCE = 16;

/** By key: those that run, and then those that wait. */
const queues = new Map<string, (() => void)[]>();

/** Runs `work` when fewer than `MOST_AT_ONCE` earlier ones with this key are left. */
export async function inTurn<Result>(
  key: string,
  work: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const queue = queues.get(key) ?? [];
  queues.set(key, queue);
  let start = (): void => undefined;
  const turn = new Promise<void>((resolve) => (start = resolve));
  if (queue.push(start) <= MOST_AT_ONCE) start();
  try {
    await unlessAborted(turn, signal);
    return await work();
  } finally {
    queue.splice(queue.indexOf(start), 1);
    queue[MOST_AT_ONCE - 1]?.();
    if (queue.length === 0) queues.delete(key);
  }
}
