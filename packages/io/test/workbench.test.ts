import { expect, test } from '@jest/globals';
import { RESERVED_BYTES } from '@ballpark/core';
import { onWorkbench } from '../src/wasm/workbench.js';

test('a page too large for the shared workbench gets room, and no view is detached', () => {
  const kept = onWorkbench((bench) => {
    const early = bench.bytes(bench.place(Uint8Array.of(1, 2, 3)));
    for (const size of [RESERVED_BYTES, 5 * RESERVED_BYTES]) {
      bench.bytes(bench.reserve(size))[size - 1] = 9;
    }
    return [...early];
  });
  expect(kept).toEqual([1, 2, 3]);
});

test.each([-1, NaN, 2 ** 31])('a region of %d bytes is refused', (size) => {
  expect(() => onWorkbench((bench) => bench.reserve(size))).toThrow(/a page/);
});
