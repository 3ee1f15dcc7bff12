import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import type { Interval } from '@ballpark/core';
import { shownEstimate } from '../src/table/estimate.js';

const FLOAT = -Infinity;

it.each<[string, Interval | null, number, string]>([
  ['1523', [1493, 1553], 0, '1523 ± 30'],
  ['38224', [37695, 38711], 0, '38220 ± 530'],
  ['56617826791.96', [56477103817.91, 56767094212.03], -2, '56.62B ± 150M'],
  ['-1479705', [-1492000, -1467000], 0, '-1.480M ± 13k'],
  ['0.04996805229', [0.0499132888, 0.0500224322], FLOAT, '0.049968 ± 0.000055'],
  ['0.3', [0.2, 0.4], FLOAT, '0.30 ± 0.10'],
  ['-0.001', [-5, 5], FLOAT, '0.0 ± 5.0'],
  ['7', [6, 8], 0, '7 ± 1'],
  ['1.234e+20', [1.2e20, 1.27e20], FLOAT, '1.234e+20 ± 3.6e+18'],
  ['1.234e-12', [1.2e-12, 1.27e-12], FLOAT, '1.234e-12 ± 3.6e-14'],
  ['40', [31, 95], 0, '40 +55 -9'],
  ['40', [40, 95], 0, '40 +55 -0'],
  ['104799.50', [104799.5, Infinity], -2, '104799.50 or more'],
  ['-3', [-Infinity, -3], 0, '-3 or less'],
  ['120', [61, Infinity], 0, '120 (≥ 61)'],
  ['120.4567', [-Infinity, 130.011], FLOAT, '120.5 (≤ 130.1)'],
  ['123456789', null, 0, '123.5M ± ?'],
  ['0', [-Infinity, Infinity], 0, '0 ± ?'],
  ['0.0', null, FLOAT, '0.000 ± ?'],
  ['12.50', [12.5, 12.5], -2, '12.50 ± 0'],
  ['NULL', null, 0, 'NULL ± ?'],
  ['inf', null, FLOAT, 'inf ± ?'],
])('shows %s in %j, with its last place at %d, as %s', (value, interval, place, expected) => {
  const { text, margin } = shownEstimate(value, interval, place);
  expect(`${text} ${margin}`).toBe(expected);
});

function numberIn(text: string): number {
  const thousands = ' kMBT'.indexOf(text.at(-1) ?? '');
  return parseFloat(text) * 1000 ** Math.max(0, thousands);
}

it('never shows a narrower range than the interval, nor a much wider one', () => {
  const size = fc.integer({ min: 1, max: 1e6 });
  const power = fc.integer({ min: -20, max: 20 });
  const property = fc.property(fc.integer(), size, size, power, (whole, down, up, exponent) => {
    const [value, low, high] = [whole, whole - down, whole + up].map((n) => n * 10 ** exponent);
    const { text, margin } = shownEstimate(String(value), [low, high], FLOAT);
    const [first, second] = margin.split(' ');
    const above = numberIn(first === '±' ? second : first);
    const below = Math.abs(numberIn(second));
    const slack = 1e-5 * (high - low);
    expect(numberIn(text) - below).toBeLessThanOrEqual(low + slack);
    expect(numberIn(text) + above).toBeGreaterThanOrEqual(high - slack);
    expect(above + below).toBeLessThan(1.5 * (high - low));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
