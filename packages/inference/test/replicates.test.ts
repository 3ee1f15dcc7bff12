import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  addError,
  applySigns,
  applySignsAcross,
  BUCKETS,
  bucketsIn,
  columnOfDraw,
  isFlatAt,
  newReplicates,
  OTHER_ERRORS,
  positiveColumns,
  REPLICATES,
  scatteredSign,
  signOf,
  Weighting,
  withErrors,
} from '../src/index.js';

const ALL = Array.from({ length: REPLICATES }, (_, i) => i);
const sum = (values: Iterable<number>): number => [...values].reduce((a, b) => a + b, 0);
const integers = (length: number, min: number): fc.Arbitrary<number[]> =>
  fc.array(fc.integer({ min, max: 1000 }), { minLength: length, maxLength: length });
const byColumn = (buckets: readonly number[]): Float64Array =>
  Float64Array.from(ALL, (column) => buckets[column - 1] ?? 0);

describe('the matrix of signs', () => {
  test('has orthogonal columns', () => {
    const products = ALL.map((a) =>
      ALL.map((b) => sum(ALL.map((r) => signOf(r, a) * signOf(r, b)))),
    );
    expect(products).toEqual(ALL.map((a) => ALL.map((b) => (a === b ? REPLICATES : 0))));
  });

  test('gives every bucket and every other error a column of its own', () => {
    const columns = [...Array(3 * BUCKETS).keys()].map(columnOfDraw);
    expect([...new Set(columns), ...Object.values(OTHER_ERRORS)]).toEqual(ALL.slice(1));
  });

  test('is what applySigns multiplies each run by', () => {
    const property = fc.property(integers(2 * REPLICATES, -1000), (values) => {
      const expected = [0, REPLICATES].flatMap((start) =>
        ALL.map((r) => sum(ALL.map((column) => signOf(r, column) * values[start + column]))),
      );
      expect([...applySigns(Float64Array.from(values))]).toEqual(expected);
    });
    fc.assert(property, { seed: 1 });
  });

  test('favours each bucket in half of the replicates', () => {
    const favoured = ALL.flatMap(positiveColumns);
    for (let column = 1; column <= BUCKETS; column++)
      expect(favoured.filter((each) => each === column)).toHaveLength(REPLICATES / 2);
  });
});

describe('Weighting', () => {
  const fractions = fc.integer({ min: 1, max: 100 }).map((percent) => percent / 100);

  test('keeps the weight of all rows, and every weight positive', () => {
    const property = fc.property(integers(BUCKETS, 1), fractions, (sizes, fraction) => {
      const rows = byColumn(sizes);
      const [weighting, signed] = [new Weighting({ rows, fraction }), applySigns(rows.slice())];
      for (const r of ALL) {
        expect(weighting.weighted(r, signed[0], signed[r])).toBeCloseTo(signed[0], 6);
        expect(weighting.weighted(r, 1, -1)).toBeGreaterThan(0);
        expect(weighting.positiveShare(r) * signed[0]).toBeCloseTo(
          sum(positiveColumns(r).map((column) => rows[column])),
        );
      }
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  test('gives a total the variance between buckets, less the share that was read', () => {
    const rows = byColumn(Array<number>(BUCKETS).fill(10));
    const property = fc.property(integers(BUCKETS, 0), fractions, (totals, fraction) => {
      const [weighting, signed] = [new Weighting({ rows, fraction }), applySigns(byColumn(totals))];
      const variance =
        sum(ALL.map((r) => (weighting.weighted(r, signed[0], signed[r]) - signed[0]) ** 2)) /
        REPLICATES;
      const usual = (1 - fraction) * sum(totals.map((each) => (each - signed[0] / BUCKETS) ** 2));
      // Normalizing the weights bends each replicate a little.
      expect(Math.abs(variance - usual)).toBeLessThanOrEqual(0.25 * usual);
    });
    fc.assert(property, { seed: 1 });
  });
});

test('errors in separate columns add up in squares, and in one column plainly', () => {
  const spreadWith = (column: number): number => {
    const replicates = new Float64Array(REPLICATES);
    addError(replicates, 3, OTHER_ERRORS.scale);
    addError(replicates, 4, column);
    return Math.sqrt(sum(replicates.map((value) => value ** 2)) / REPLICATES);
  };
  expect([spreadWith(OTHER_ERRORS.resolution), spreadWith(OTHER_ERRORS.scale)]).toEqual([5, 7]);
});

test('scattered signs nearly cancel', () => {
  expect(Math.abs(sum([...Array(10_000).keys()].map(scatteredSign)))).toBeLessThan(300);
});

test('many values take signs and errors as each would alone', () => {
  const length = 2500;
  const replicates = newReplicates(length);
  replicates.forEach((values, r) =>
    values.forEach((_, i) => (values[i] = Math.sin(r * length + i))),
  );
  const sizes = Float64Array.from({ length }, (_, i) => i % 7);
  const expected = Array.from(sizes, (size, i) => {
    const own = applySigns(Float64Array.from(replicates, (values) => values[i]));
    addError(own, size, OTHER_ERRORS.scale);
    return own.join();
  });
  const found = withErrors(applySignsAcross(replicates), sizes, OTHER_ERRORS.scale);
  expect(Array.from(sizes, (_, i) => found.map((values) => values[i]).join())).toEqual(expected);
});

test('only buckets with rows count', () => {
  expect(bucketsIn({ rows: byColumn([5, 0, 2]), fraction: 0.5 })).toBe(2);
});

test('replicates are flat if they differ by rounding alone', () => {
  const flatness = [0.1 + 0.2, 0.3001, NaN].map((other) =>
    isFlatAt(
      [
        [7, 0.3],
        [8, other],
      ],
      1,
      0.3,
    ),
  );
  expect(flatness).toEqual([true, false, false]);
});
