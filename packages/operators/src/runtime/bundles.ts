const MOST_TASKS = 16;
// Tasks that run ahead stay a small share of those that are done, as a query may stop early. And they
// stay a small share of those that are left, so that the workers finish together.
const BUNDLES_PER_STRETCH = 4;

export interface Headway {
  readonly done: number;
  readonly left: number;
  readonly elapsedMs: number;
  readonly workers: number;
}

/** How many tasks to send to a worker in one message. */
export function bundleSizeAt(
  { done, left, elapsedMs, workers }: Headway,
  bundleMs: number,
): number {
  const byTime = (bundleMs * done) / (Math.max(1, elapsedMs) * workers);
  const byCount = Math.min(done / 2, left) / (BUNDLES_PER_STRETCH * workers);
  return Math.max(1, Math.floor(Math.min(MOST_TASKS, byTime, byCount)));
}
