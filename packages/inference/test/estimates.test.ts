import { expect, test } from '@jest/globals';
import { expansionAt, means, sampleVariances, scaleTotals } from '../src/index.js';

test('a row stands for more the less has been read, and for itself with no known total', () => {
  expect([0.25, 1, 0, null].map(expansionAt)).toEqual([4, 1, 1, 1]);
});

test('totals are scaled without rounding', () => {
  expect([...scaleTotals([3, -1, 0], 2.5)]).toEqual([7.5, -2.5, 0]);
});

test('means are in whole units, and finite for an empty group', () => {
  expect([...means([250, 0], [2, 0], 100)]).toEqual([1.25, 0]);
});

test('a sample variance divides by one less than the count, and is finite below two values', () => {
  expect([...sampleVariances([8, 0, 0], [3, 1, 0])]).toEqual([4, 0, 0]);
});
