import { createRequire } from 'node:module';
import { totalmem } from 'node:os';
import type { getHeapStatistics } from 'node:v8';

/** The memory of the machine, or of the container if that has less. */
export function machineBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory?.() || Infinity);
}

/** The most that this thread's JavaScript heap can hold. Few queries ask, so the module loads late. */
export function heapCapacity(): number {
  const v8 = createRequire(import.meta.url)('node:v8') as {
    getHeapStatistics: typeof getHeapStatistics;
  };
  return v8.getHeapStatistics().heap_size_limit;
}
