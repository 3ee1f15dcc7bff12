import { describe, expect, test } from '@jest/globals';
import { PowerFit } from '../src/power-fit.js';

function fitOf(points: readonly (readonly [number, number])[]): PowerFit {
  const fit = new PowerFit();
  for (const [progress, size] of points) fit.observe(progress, size);
  return fit;
}

describe('PowerFit', () => {
  test.each([0, 0.5, 1, 2])('recovers the power %d', (power) => {
    expect(fitOf([0.01, 0.2, 0.25].map((t) => [t, 70 * t ** power])).power(9)).toBeCloseTo(
      power,
      10,
    );
  });

  test('fits scattered points by least squares', () => {
    const logs = [
      [-3, 0],
      [-2, 2],
      [-1, 1],
    ];
    expect(fitOf(logs.map(([x, y]) => [Math.exp(x), Math.exp(y)])).power(9)).toBeCloseTo(0.5, 10);
  });

  test('gives the implied power until it has sizes at two points of progress', () => {
    expect(fitOf([]).power(0.7)).toBe(0.7);
    expect(
      fitOf([
        [0, 3],
        [0.1, 0],
        [0.2, 5],
        [0.2, 9],
      ]).power(0.7),
    ).toBe(0.7);
  });
});
