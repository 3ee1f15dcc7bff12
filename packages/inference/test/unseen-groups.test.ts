import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { countSightings, forecastUnseen, unseenGroups, type Sightings } from '../src/index.js';

const sightingsOf = (frequencies: readonly number[]): Sightings =>
  countSightings(frequencies, frequencies.length);

/** A seeded sample in which each row of groups of the given sizes has the same chance. */
function sampleOf(sizes: readonly number[], percent: number): Sightings {
  const rows = sizes.reduce((a, b) => a + b);
  const draws = fc.sample(fc.noBias(fc.nat(99)), { seed: 1, numRuns: rows });
  const seen = sizes.map((size) => draws.splice(-size).filter((draw) => draw < percent).length);
  return sightingsOf(seen.filter(Boolean));
}

test('countSightings reads only the given groups', () => {
  expect(countSightings([1, 2, 1, 7, 99], 4)).toEqual({
    groups: 4,
    once: 2,
    twice: 1,
    total: 11,
    most: 7,
  });
});

describe('unseenGroups', () => {
  test("approaches Chao's bound for a vast population", () => {
    const sightings = { groups: 50, once: 10, twice: 5, total: 1e6, most: 1e5 };
    expect(unseenGroups(sightings, 1e6, 1e12)).toBeCloseTo((10 * 9) / (2 * 5), 3);
  });

  test('is 0 once all is read, or no group is rare', () => {
    expect(unseenGroups(sightingsOf([1, 1, 1, 2]), 5, 1)).toBe(0);
    expect(unseenGroups(sightingsOf([5, 9, 3]), 17, 10)).toBe(0);
  });

  test.each([1, 2, 5])('finds groups of %d rows each', (size) => {
    const sightings = sampleOf(Array<number>(4000).fill(size), 25);
    const found = sightings.groups + unseenGroups(sightings, sightings.total, 4);
    expect(found / 4000).toBeCloseTo(1, 1);
  });
});

describe('forecastUnseen', () => {
  test.each<[string, (group: number) => number]>([
    ['single rows', () => 1],
    ['equal groups', () => 5],
    ['uneven groups', (group) => 1 + (group % 10)],
    ['a long tail', (group) => Math.ceil(2000 / (group + 1))],
  ])('is within three errors of the truth for %s', (_, sizeOf) => {
    const sightings = sampleOf([...Array(2000).keys()].map(sizeOf), 25);
    const { count, error } = forecastUnseen(sightings, sightings.total, 4);
    expect(Math.abs(sightings.groups + count - 2000)).toBeLessThan(3 * error);
    expect(error).toBeLessThan(count);
  });

  test('is finite and not negative, and nothing once all is read', () => {
    const property = fc.property(
      fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 60 }).map(sightingsOf),
      fc.double({ min: 1, max: 1e6, noNaN: true }),
      (sightings, expansion) => {
        for (const units of [sightings.total, sightings.most, sightings.most + 1]) {
          for (const value of Object.values(forecastUnseen(sightings, units, expansion)))
            expect(value >= 0 && value < Infinity).toBe(true);
          expect(forecastUnseen(sightings, units, 1)).toEqual({ count: 0, error: 0 });
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
