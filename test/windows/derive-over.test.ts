import { describe, expect, it } from '@jest/globals';
import { tap } from 'rxjs';
import {
  aggregate,
  col,
  defineAggregate,
  denseRank,
  derive,
  deriveOver,
  explain,
  fromRows,
  limit,
  orderBy,
  rank,
  rowCount,
  rowNumber,
  select,
  where,
  withOptions,
  type AnyRow,
  type Edf,
} from 'ballpark';
import { errorOf, finalRows } from '../support/states.js';

const scores: Edf = fromRows<AnyRow>([
  { team: 'a', day: 2, x: 10 },
  { team: 'b', day: 1, x: 5 },
  { team: 'a', day: 1, x: 30 },
  { team: 'a', day: 2, x: null },
  { team: null, day: 7, x: 1 },
  { team: 'a', day: 3, x: 20 },
]).pipe(withOptions({ order: 'file', partitionRows: 2, pace: 0 }));

const byDay = { by: ['team'], orderBy: ['day'] } as const;

async function valuesOf(edf: Edf, name = 'y'): Promise<unknown[]> {
  return (await finalRows(edf)).map((row) => row[name]);
}

function over(
  values: readonly unknown[],
  y: Parameters<typeof derive>[0][string],
  rows?: [number, number],
) {
  const table = fromRows<AnyRow>(values.map((x, id) => ({ id, x })));
  return valuesOf(
    table.pipe(deriveOver({ y }, { orderBy: ['id'], rows }), withOptions({ order: 'file' })),
  );
}

describe('deriveOver', () => {
  it.each([
    ['rowNumber', rowNumber(), [2, 1, 1, 3, 1, 4]],
    ['rank', rank(), [2, 1, 1, 2, 1, 4]],
    ['denseRank', denseRank(), [2, 1, 1, 2, 1, 3]],
    ['lag', col('x').lag(), [30, null, null, 10, null, null]],
    ['lead with a default', col('x').lead(2, col('day')), [20, 1, null, 2, 7, 3]],
    ['a running sum, with ties', col('x').sum(), [40, 5, 30, 40, 1, 60]],
    ['a running count', rowCount(), [3, 1, 1, 3, 1, 4]],
    ['a difference', col('x').sub(col('x').lag(1, 0)), [-20, 5, 30, null, 1, null]],
  ])('gives %s in the order of the input', async (_, y, expected) => {
    expect(await valuesOf(scores.pipe(deriveOver({ y }, byDay)))).toEqual(expected);
  });

  it('aggregates the whole partition without an order', async () => {
    const shares = scores.pipe(deriveOver({ y: col('x').div(col('x').sum()) }, { by: ['team'] }));
    expect(await valuesOf(shares)).toEqual([1 / 6, 1, 1 / 2, null, 1, 1 / 3]);
  });

  it('takes any aggregate over a whole partition', async () => {
    const product = defineAggregate({
      init: () => 1,
      update: (state: number, x: number) => state * x,
      merge: (a: number, b: number) => a * b,
      estimate: (state: number) => state,
    });
    const outputs = {
      mid: col('x').median(),
      days: col('day').countDistinct(),
      all: product(col('x')),
    };
    const rows = await finalRows(scores.pipe(deriveOver(outputs, { by: ['team'] })));
    expect(rows.slice(0, 2)).toMatchObject([
      { mid: 20, days: 3, all: 6000 },
      { mid: 5, days: 1, all: 5 },
    ]);
  });

  it('replaces a column in its place, and takes computed keys', async () => {
    const options = { by: [{ odd: col('day').mod(2) }], orderBy: [col('x').desc()] };
    const rows = await finalRows(
      scores.pipe(deriveOver({ day: rank(), x: col('x').lag() }, options)),
    );
    expect(rows.map(Object.values).slice(0, 3)).toEqual([
      ['a', 1, null],
      ['b', 3, 20],
      ['a', 1, null],
    ]);
  });

  it('keeps an earlier order, and sees the rows that a later filter or limit drops', async () => {
    const ranked = scores.pipe(
      orderBy(col('x').desc()),
      deriveOver({ y: rank() }, { orderBy: ['x'] }),
    );
    expect(await valuesOf(ranked.pipe(where(col('x').gt(5)), limit(2)))).toEqual([5, 4]);
  });

  it('gives the same behind an RxJS operator', async () => {
    const window = deriveOver({ y: col('x').sum() }, byDay);
    expect(await finalRows(scores.pipe(tap(), window))).toEqual(
      await finalRows(scores.pipe(window)),
    );
  });

  it('gives no rows for none', async () => {
    const outputs = { a: rank(), b: col('x').lag(), c: col('x').min() };
    for (const empty of [scores.pipe(where(col('day').lt(0))), fromRows<AnyRow>([])]) {
      expect(await finalRows(empty.pipe(deriveOver(outputs)))).toEqual([]);
      expect(await finalRows(empty.pipe(deriveOver(outputs, byDay)))).toEqual([]);
    }
  });

  it('carries nested values', async () => {
    expect(await over([[1], null, [2, 3]], col('x').lead())).toEqual([null, [2, 3], null]);
    expect(await over([{ a: 1 }, { a: 2 }], col('x').lag(1, col('x')))).toEqual([
      { a: 1 },
      { a: 1 },
    ]);
  });
});

describe('a moving frame', () => {
  it('is null or counts 0 where it is empty', async () => {
    expect(await over([1, 2, 3], col('x').sum(), [1, 5])).toEqual([5, 3, null]);
    expect(await over([1, 2, 3], rowCount(), [-3, -2])).toEqual([0, 0, 1]);
  });

  it.each([1e300, Infinity, NaN])('forgets %p once it has left', async (outlier) => {
    const values = [0.5, outlier, 0.25, 1, 2];
    expect(await over(values, col('x').sum(), [-1, 0])).toEqual([0.5, outlier, outlier, 1.25, 3]);
    expect((await over(values, col('x').variance(), [-1, 0])).at(-1)).toBe(0.5);
  });

  it('adds whole numbers exactly beyond 2^53', async () => {
    const large = Number.MAX_SAFE_INTEGER;
    const sums = await over([large, large, 1, 1], col('x').sum(), [-1, 0]);
    expect(sums).toEqual([large, 2n * BigInt(large), 2 ** 53, 2]);
  });

  it('takes no longer for being wide', async () => {
    // At a step for each row of each frame, this would be 10^10 steps.
    const values = Array.from({ length: 200_000 }, (_, i) => i + 0.5);
    expect((await over(values, col('x').avg(), [-100_000, 0])).at(-1)).toBe(149_999.5);
    expect((await over(values, col('x').min(), [-100_000, 0])).at(-1)).toBe(99_999.5);
  });
});

describe('the plan of a window', () => {
  const window = deriveOver({ a: rank(), b: col('x').avg() }, { ...byDay, rows: [-6, 0] });

  it('is described', async () => {
    expect(await explain(scores.pipe(window))).toContain(
      'window a = rank(), b = avg(x) over rows 6 preceding to current row by team order by day (revises',
    );
  });

  it('drops unused outputs and their columns', async () => {
    const plan = await explain(scores.pipe(window, select('a')));
    expect(plan).toContain('window a = rank() by');
    expect(plan).not.toMatch(/\bx\b/);
    expect(await explain(scores.pipe(window, select('x')))).not.toMatch(/window|team/);
  });
});

describe('a mistake', () => {
  const y = col('x').sum();
  it.each<[string, (source: Edf) => Edf, string, RegExp]>([
    ['a rank in where', where(rank().le(3)), 'INVALID_ARGUMENT', /rank\(\).*deriveOver/],
    ['a lag in derive', derive({ y: col('x').lag() }), 'INVALID_ARGUMENT', /lag\(\).*deriveOver/],
    ['a rank in aggregate', aggregate({ y: rank() }), 'INVALID_ARGUMENT', /deriveOver/],
    [
      'a lag of a lag',
      deriveOver({ y: col('x').lag().lag() }),
      'INVALID_ARGUMENT',
      /earlier deriveOver/,
    ],
    [
      'a lag of a sum',
      deriveOver({ y: y.lag() }),
      'INVALID_ARGUMENT',
      /sum\(\) cannot be used inside/,
    ],
    ['a sum of text', deriveOver({ y: col('team').sum() }), 'TYPE_MISMATCH', /needs a number/],
    ['half an offset', deriveOver({ y: col('x').lag(0.5) }), 'TYPE_MISMATCH', /offset of lag/],
    ['half a row', deriveOver({ y }, { rows: [-0.5, 0] }), 'INVALID_ARGUMENT', /whole number/],
    ['a backward frame', deriveOver({ y }, { rows: [6, 0] }), 'INVALID_ARGUMENT', /after its end/],
    ['one offset', deriveOver({ y }, { rows: 7 as never }), 'INVALID_ARGUMENT', /two offsets/],
    [
      'a misspelt option',
      deriveOver({ y }, { orderby: [] } as object),
      'INVALID_ARGUMENT',
      /"orderBy"/,
    ],
    ['a misspelt key', deriveOver({ y }, { by: ['tem'] }), 'UNKNOWN_COLUMN', /"team"/],
    [
      'a running median',
      deriveOver({ y: col('x').median() }, byDay),
      'UNSUPPORTED',
      /whole partition/,
    ],
  ])('is reported: %s', async (_, operator, code, message) => {
    expect(await errorOf(operator(scores))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});
