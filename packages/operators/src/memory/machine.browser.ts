// Only Chromium tells either size.
const USUAL_DEVICE_GIB = 4;
const USUAL_HEAP_BYTES = 2 ** 31;

export function machineBytes(): number {
  const { deviceMemory } = (globalThis.navigator ?? {}) as { deviceMemory?: number };
  return (deviceMemory ?? USUAL_DEVICE_GIB) * 2 ** 30;
}

export function heapCapacity(): number {
  const { memory } = performance as { memory?: { jsHeapSizeLimit: number } };
  return memory?.jsHeapSizeLimit ?? USUAL_HEAP_BYTES;
}
