import { createHash } from 'node:crypto';
import {
  COLOURS,
  CONTAINERS,
  MARKET_SEGMENTS,
  NATIONS,
  PART_TYPES,
  REGIONS,
  SHIP_MODES,
} from './generator/domains.js';

function numbers(least: number, most: number): number[] {
  return Array.from({ length: most - least + 1 }, (_, i) => least + i);
}

/** The first day of every `step`th month, counted from January 1993. */
function months(first: number, last: number, step = 1): string[] {
  const starts = numbers(first, last).filter((month) => month % step === 0);
  return starts.map((month) => new Date(Date.UTC(1993, month)).toISOString().slice(0, 10));
}

const NATION_NAMES = NATIONS.map(([name]) => name);
const BRANDS = numbers(1, 5).flatMap((maker) => numbers(1, 5).map((own) => `Brand#${maker}${own}`));
const YEARS = months(0, 48, 12);

/** The queries' parameters: the specification's validation values, or with a seed, any that it allows. */
export function tpchParameters(seed?: number): Record<number, readonly (string | number)[]> {
  let draws = 0;
  const some = <Value>(validation: readonly Value[], domain: readonly Value[]): Value[] => {
    const left = [...new Set(domain)];
    return validation.map((value) => {
      const bits = createHash('sha256').update(`${seed} ${draws++}`).digest().readUInt32BE();
      return seed === undefined ? value : left.splice(bits % left.length, 1)[0];
    });
  };
  const one = <Value>(validation: Value, domain: readonly Value[]): Value =>
    some([validation], domain)[0];
  const typeWords = (from: number, to: number): string[] =>
    PART_TYPES.map((type) => type.split(' ').slice(from, to).join(' '));
  const market = one('BRAZIL', NATION_NAMES);

  return {
    1: [one(90, numbers(60, 120))],
    2: [one(15, numbers(1, 50)), one('BRASS', typeWords(2, 3)), one('EUROPE', REGIONS)],
    3: [
      one('BUILDING', MARKET_SEGMENTS),
      `1995-03-${String(one(15, numbers(1, 31))).padStart(2, '0')}`,
    ],
    4: [one('1993-07-01', months(0, 57))],
    5: [one('ASIA', REGIONS), one('1994-01-01', YEARS)],
    6: [one('1994-01-01', YEARS), `0.0${one(6, numbers(2, 9))}`, one(24, [24, 25])],
    7: some(['FRANCE', 'GERMANY'], NATION_NAMES),
    8: [
      market,
      REGIONS[NATIONS[NATION_NAMES.indexOf(market)][1]],
      one('ECONOMY ANODIZED STEEL', PART_TYPES),
    ],
    9: [one('green', COLOURS)],
    10: [one('1993-10-01', months(1, 24))],
    11: [one('GERMANY', NATION_NAMES)],
    12: [...some(['MAIL', 'SHIP'], SHIP_MODES), one('1994-01-01', YEARS)],
    13: [
      one('special', ['special', 'pending', 'unusual', 'express']),
      one('requests', ['packages', 'requests', 'accounts', 'deposits']),
    ],
    14: [one('1995-09-01', months(0, 59))],
    15: [one('1996-01-01', months(0, 57))],
    16: [
      one('Brand#45', BRANDS),
      one('MEDIUM POLISHED', typeWords(0, 2)),
      some([49, 14, 23, 45, 19, 3, 36, 9], numbers(1, 50)).join(', '),
    ],
    17: [one('Brand#23', BRANDS), one('MED BOX', CONTAINERS)],
    18: [one(300, numbers(312, 315))],
    19: [
      ...['Brand#12', 'Brand#23', 'Brand#34'].map((brand) => one(brand, BRANDS)),
      ...[1, 10, 20].map((least) => one(least, numbers(least, least + 9))),
    ],
    20: [one('forest', COLOURS), one('1994-01-01', YEARS), one('CANADA', NATION_NAMES)],
    21: [one('SAUDI ARABIA', NATION_NAMES)],
    22: [
      some([13, 31, 23, 29, 30, 18, 17], numbers(10, 34))
        .map((code) => `'${code}'`)
        .join(', '),
    ],
  };
}
