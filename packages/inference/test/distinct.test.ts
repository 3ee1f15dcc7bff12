import { describe, expect, test } from '@jest/globals';
import { countSightings, distinctByMoments, unseenGroups } from '../src/index.js';

/** The distinct values to expect among `drawn` rows, as a product over the draws. */
function expectedSeen(values: number, drawn: number, total: number): number {
  let missing = 1;
  for (let i = 0; i < drawn; i++) missing *= Math.max(0, 1 - total / values / (total - i));
  return values * (1 - missing);
}

describe('distinctByMoments', () => {
  test.each([
    [50, 100, 1000],
    [700, 100, 1000],
    [300, 900, 1000],
    [12_345, 5000, 1e6],
    [2000, 1000, 1e9],
    [40_000, 20_000, 1e11],
  ])('finds the %d values that explain %d rows of %d', (values, drawn, total) => {
    const seen = expectedSeen(values, drawn, total);
    expect(distinctByMoments(seen, drawn, total) / values).toBeCloseTo(1, 3);
  });

  test('knows the ends: nothing seen, all read, no repeats, and only repeats', () => {
    expect(distinctByMoments(0, 0, 100)).toBe(0);
    expect(distinctByMoments(7, 100, 100)).toBe(7);
    expect(distinctByMoments(10, 10, 100)).toBe(100);
    expect(distinctByMoments(3, 1000, 10_000)).toBe(3);
  });
});

describe('unseenGroups', () => {
  test('rests on the groups that were met once and twice', () => {
    expect(countSightings([1, 2, 1, 5, 1], 4)).toEqual({
      groups: 4,
      once: 2,
      twice: 1,
      total: 9,
      most: 5,
    });
  });

  test('is none once every group has come back, or all is read', () => {
    expect(unseenGroups(countSightings([2, 3, 9], 3), 10, 5)).toBe(0);
    expect(unseenGroups(countSightings([1, 1, 1], 3), 10, 1)).toBe(0);
  });

  test('is nearly the rest of the rows if no group has come back', () => {
    expect(unseenGroups({ groups: 100, once: 100, twice: 0, most: 1 }, 100, 10)).toBeCloseTo(891);
  });

  test('is right for groups of two rows, a fifth of which are drawn', () => {
    const sightings = { groups: 3600, once: 3200, twice: 400, most: 2 };
    expect(unseenGroups(sightings, 4000, 5) / 6400).toBeCloseTo(1, 2);
  });
});
