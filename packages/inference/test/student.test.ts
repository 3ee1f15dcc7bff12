import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { chebyshevMultiplier, studentMultiplier } from '../src/index.js';

const confidences = fc.double({ min: 0.01, max: 0.999, noNaN: true });

describe('studentMultiplier', () => {
  test.each([
    [0.95, 1, 12.706],
    [0.95, 2, 4.303],
    [0.95, 5, 2.571],
    [0.95, 10, 2.228],
    [0.95, 27, 2.052],
    [0.95, 1000, 1.962],
    [0.99, 1, 63.657],
    [0.99, 5, 4.032],
    [0.9, 20, 1.725],
    [0.5, 3, 0.765],
    [0.999, 10, 4.587],
  ])('at %d with %d degrees of freedom is %d', (confidence, freedom, expected) => {
    expect(studentMultiplier(confidence, freedom)).toBeCloseTo(expected, 3);
  });

  test('matches the closed forms for one and two degrees of freedom', () => {
    const property = fc.property(confidences, (c) => {
      expect(studentMultiplier(c, 1) / Math.tan((Math.PI * c) / 2)).toBeCloseTo(1, 6);
      expect(studentMultiplier(c, 2) / (c * Math.sqrt(2 / (1 - c * c)))).toBeCloseTo(1, 6);
    });
    fc.assert(property, { seed: 1 });
  });

  test('rises with the confidence and falls with the freedom', () => {
    const freedoms = fc.double({ min: 1, max: 100, noNaN: true });
    const property = fc.property(confidences, freedoms, (confidence, freedom) => {
      const multiplier = studentMultiplier(confidence, freedom);
      expect(studentMultiplier((1 + confidence) / 2, freedom)).toBeGreaterThan(multiplier);
      expect(studentMultiplier(confidence, freedom + 0.5)).toBeLessThan(multiplier);
    });
    fc.assert(property, { seed: 1 });
  });
});

test.each([
  [0.75, 2],
  [0.95, 4.472],
  [0.99, 10],
])('chebyshevMultiplier at %d is %d', (confidence, expected) => {
  expect(chebyshevMultiplier(confidence)).toBeCloseTo(expected, 3);
});
