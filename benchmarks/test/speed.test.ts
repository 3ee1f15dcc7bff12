import { describe, expect, test } from '@jest/globals';
import { errorPlot } from '../speed/error-plot.js';
import { hasFewGroups, tpchQuery } from '../speed/queries.js';
import type { Race } from '../speed/race.js';
import { checkAnswer, hasRealRows, scoreRun } from '../speed/scoring.js';
import type { Row } from '../support/duckdb.js';
import { medians, repeat } from '../support/measure.js';

/** A run with a state every 10 ms. */
function scoreOf(states: Row[][], measures = ['x']) {
  const last = states.length - 1;
  return scoreRun(
    states.map((rows, i) => ({ ms: 10 * (i + 1), isFinal: i === last, rows })),
    measures,
  );
}

const totals = (...values: (number | null)[]) => values.map((x) => [{ x }]);
const groups = (values: Record<string, number | null>) =>
  Object.entries(values).map(([key, x]) => ({ key, x }));

describe('scoring a run', () => {
  test('an aggregate over no rows yet is no estimate', () => {
    expect(scoreOf([[], ...totals(null, 0, 150, 100)])).toMatchObject({
      first: { ms: 40, error: 0.5, recall: 1 },
      hasEstimate: true,
      exactMs: 50,
    });
    expect(hasRealRows([{ key: null, x: null }], ['x'])).toBe(false);
    expect(hasRealRows([{ key: 0, x: 0 }], ['x'])).toBe(true);
  });

  test('without an estimate, every time is that of the exact answer', () => {
    for (const states of [totals(null, 100), [[], []]]) {
      expect(scoreOf(states)).toMatchObject({
        first: { ms: 20 },
        hasEstimate: false,
        reachedMs: 20,
        settledMs: 20,
      });
    }
  });

  test('error is the mean over the final groups that are present, and recall is their share', () => {
    const exact = groups({ a: 100, b: -10, c: 1, d: 1 });
    const { first } = scoreOf([groups({ b: -13, stray: 5, a: 90 }), exact]);
    expect(first.error).toBeCloseTo(0.2);
    expect(first.recall).toBe(0.5);
    expect(scoreOf([groups({ stray: 5 }), exact]).first).toEqual({ ms: 10, error: NaN, recall: 0 });
  });

  test('a null, or a miss of a zero, is wholly wrong', () => {
    const states = [groups({ a: null, b: 3, c: 0, d: 7 }), groups({ a: 5, b: 0, c: 0, d: 7 })];
    expect(scoreOf(states).first.error).toBe(0.5);
  });

  test('an error that leaves 1% again has reached it, but not settled', () => {
    const score = scoreOf(totals(110, 100.5, 102, 99.5, 100.1, 100));
    expect(score).toMatchObject({ reachedMs: 20, settledMs: 40 });
  });

  test('1% needs every group, also where there is nothing to estimate', () => {
    const states = [groups({ a: 1 }), groups({ a: 1, b: 2 }), groups({ a: 1, b: 2 })];
    for (const measures of [['x'], []])
      expect(scoreOf(states, measures)).toMatchObject({ reachedMs: 20, settledMs: 20 });
  });
});

test('few groups are those of an outermost aggregate with no LIMIT and at most 30 rows', () => {
  const rows = [4, 100, 10, 5, 5, 1, 4, 2, 175, 20, 1048, 2, 42, 1, 1, 18314, 1, 9, 1, 20, 100, 7];
  const few = rows.flatMap((count, i) => (hasFewGroups(tpchQuery(1, i + 1), count) ? i + 1 : []));
  expect(few).toEqual([1, 4, 5, 6, 7, 8, 12, 14, 17, 19, 22]);
});

test('an answer may differ only in the order of rows that tie', () => {
  const query = { number: 1, name: 'Q', text: '', measures: ['x'] };
  const check = (values: Record<string, number>) => () =>
    checkAnswer('Peer', query, groups(values), groups({ a: 2, b: 2, c: 1 }));
  expect(check({ b: 2, a: 2, c: 1 })).not.toThrow();
  expect(check({ c: 1, a: 2, b: 2 })).toThrow("Peer's Q is wrong");
  expect(check({ a: 2, c: 2, b: 1 })).toThrow("Peer's Q is wrong");
});

test('medians leave out the warm-up and unknown figures', async () => {
  const rounds = await repeat(2, 3, async (round) => ({ round, some: round === 3 ? NaN : round }));
  expect(medians(rounds)).toEqual({ round: 4, some: 4.5 });
});

test("the plot's line breaks where there is no error to draw", () => {
  const states = [groups({ a: 110 }), groups({ stray: 1 }), groups({ a: 100 })];
  const race = { query: tpchQuery(1, 3), scores: [scoreOf(states)], duckDbMs: 20 };
  const plot = errorPlot([race as unknown as Race]);
  expect(plot).toMatch(/d="M\d+,\d+H\d+M\d+,\d+"/);
  expect(plot).not.toContain('NaN');
});
