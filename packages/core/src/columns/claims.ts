/** Told of memory just before it is taken. It may throw, and so prevent that. */
export type ClaimWatcher = (bytes: number, heapBytes: number) => void;

/** What V8 takes on its heap for an element of an array, a `bigint`, and a typed array without its contents. */
export const HEAP_BYTES = { slot: 8, bigint: 32, view: 100 } as const;

let watcher: ClaimWatcher | undefined;

/** Runs synchronous `work`, whose claims go to `given` alone. */
export function watchingClaims<Result>(given: ClaimWatcher, work: () => Result): Result {
  const outer = watcher;
  watcher = given;
  try {
    return work();
  } finally {
    watcher = outer;
  }
}

/** Announces a buffer whose size depends on the data. */
export function claim(bytes: number): void {
  watcher?.(bytes, 0);
}

/** Announces JavaScript values, since a full heap ends the process with no error to catch. */
export function claimHeap(bytes: number): void {
  watcher?.(bytes, bytes);
}
