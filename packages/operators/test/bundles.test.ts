import { expect, test } from '@jest/globals';
import { bundleSizeAt } from '../src/runtime/bundles.js';

test.each([
  ['at the start', { done: 3, left: 1000, elapsedMs: 0 }, 1],
  ['for slow tasks', { done: 500, left: 500, elapsedMs: 5000 }, 1],
  ['for tasks of 4 ms', { done: 500, left: 500, elapsedMs: 1000 }, 4],
  ['for tiny tasks', { done: 500, left: 500, elapsedMs: 10 }, 16],
  ['near the end', { done: 1000, left: 12, elapsedMs: 10 }, 1],
  ['past the end, as with a file that comes in pieces', { done: 9, left: -8, elapsedMs: 1 }, 1],
])('the bundle %s', (_, headway, size) => {
  expect(bundleSizeAt({ ...headway, workers: 2 }, 16)).toBe(size);
});
