import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { addError, BUCKETS, chebyshevMargins, REPLICATES, studentMargins } from '../src/index.js';

/** The replicates of an estimate to whose error each bucket adds its share. */
function replicatesOf(estimate: number, shares: readonly number[]): Float64Array {
  const replicates = new Float64Array(REPLICATES).fill(estimate);
  shares.forEach((share, i) => addError(replicates, share, i + 1));
  return replicates;
}

const alternating = (length: number): number[] => Array.from({ length }, (_, i) => (-1) ** i);

function marginsOf(shares: readonly number[], estimate = 100, confidence = 0.95): number[] {
  return studentMargins(confidence, shares.length)(estimate, replicatesOf(estimate, shares)) ?? [];
}

describe('studentMargins', () => {
  test.each([
    [2, 12.706],
    [6, 2.571],
    [28, 2.052],
  ])("of %d even buckets are the textbook's, with t = %d", (buckets, t) => {
    const error = buckets / Math.sqrt(buckets - 1);
    const multipliers = marginsOf(alternating(buckets)).map((margin) => margin / error);
    expect(multipliers).toEqual([expect.closeTo(t, 3), expect.closeTo(t, 3)]);
  });

  test('have fewer degrees of freedom when two buckets make the error', () => {
    const error = Math.sqrt((2 * BUCKETS) / (BUCKETS - 1));
    const [below] = marginsOf([1, -1, ...Array<number>(BUCKETS - 2).fill(0)]);
    expect(below / error).toBeGreaterThan(3.18);
  });

  test('are longer on the side of the long tail', () => {
    const [below, above] = marginsOf([9, ...Array<number>(9).fill(-1)]);
    expect(above).toBeGreaterThan(1.2 * below);
  });

  test('mirror, scale and grow with the confidence', () => {
    const shares = fc
      .array(fc.integer({ min: -1000, max: 1000 }), { minLength: 2, maxLength: BUCKETS })
      .filter((each) => each.some(Boolean));
    const property = fc.property(shares, (each) => {
      const [below, above] = marginsOf(each);
      expect(Math.min(below, above)).toBeGreaterThan(0);
      const mirrored = marginsOf(
        each.map((share) => -2 * share),
        -200,
      );
      expect(mirrored).toEqual([expect.closeTo(2 * above, 6), expect.closeTo(2 * below, 6)]);
      expect(marginsOf(each, 100, 0.99)[0]).toBeGreaterThan(below);
    });
    fc.assert(property, { seed: 1 });
  });

  test('are unknown for a single bucket', () => {
    expect(marginsOf([1])).toEqual([]);
  });
});

test("chebyshevMargins are a multiple of the replicates' spread, bias included", () => {
  expect(chebyshevMargins(0.75)(100, replicatesOf(100, [3, 4]))).toEqual([10, 10]);
  expect(chebyshevMargins(0.75)(100, replicatesOf(103, [4]))).toEqual([10, 10]);
});

test.each([0, 1e-13, NaN, Infinity])('there are no margins for a spread of %d', (spread) => {
  for (const rule of [studentMargins(0.95, 10), chebyshevMargins(0.95)])
    expect(rule(100, replicatesOf(100, [spread]))).toBeUndefined();
});
