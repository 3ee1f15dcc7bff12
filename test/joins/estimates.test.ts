import { describe, expect, test } from '@jest/globals';
import { noop, tap } from 'rxjs';
import {
  aggregate,
  col,
  join,
  rowCount,
  select,
  union,
  where,
  withOptions,
  type Edf,
  type RunOptions,
} from 'ballpark';
import { statesOf } from '../sources/support.js';
import { table } from './support.js';

const noise = (i: number): number => Math.abs(Math.sin(i + 1) * 1e4) % 1;
const row = (i: number) => ({ k: Math.floor(noise(i) * 20), v: 1 + noise(i + 1e6) });
const [large, other, small] = [
  table(8000, row),
  table(4000, (i) => row(i + 9000)),
  table(100, (i) => ({ k: i, v: 100 })),
];
const half = table(10, (i) => ({ k: 2 * i, weight: i }));
const unmatched = table(2000, (i) => ({ k: i + 10, weight: 1 }));
const total = aggregate({ total: col('v').sum() });
const count = aggregate({ total: rowCount() });
const perKey = (input: Edf): Edf => input.pipe(aggregate({ v: col('v').sum() }, { by: ['k'] }));
const means = large.pipe(aggregate({ mean: col('v').avg() }, { by: ['k'] }));

/** Within a tenth of the answer, after a fifth of the input. */
async function expectAboutRight(query: Edf, options: RunOptions): Promise<void> {
  const states = await statesOf(query, options);
  const [exact, early] = [states.at(-1), states.find((state) => (state.progress ?? 0) >= 0.2)];
  expect(early?.progress).toBeLessThan(0.4);
  const ratio = Number(early?.rows()[0].total) / Number(exact?.rows()[0].total);
  expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
}

describe.each(['auto', 'growth'] as const)('the %s estimator', (estimator) => {
  const options = { estimator, partitionRows: 200, pace: 0, order: 'random' } as const;
  const behindRx = (input: Edf): Edf => input.pipe(withOptions(options), tap(noop));

  test.each<[string, Edf]>([
    ...(['inner', 'left', 'semi', 'anti'] as const).map((how): [string, Edf] => [
      `a join of the kind ${how}`,
      large.pipe(join(half, { on: 'k', how }), total),
    ]),
    ['a full join', large.pipe(join(unmatched, { on: 'k', how: 'full' }), total)],
    ['a cross join', large.pipe(join(half, { how: 'cross' }), total)],
    ['a join of totals with a table', perKey(large).pipe(join(half, { on: 'k' }), total)],
    ['a join of a table with totals', half.pipe(join(perKey(large), { on: 'k' }), total)],
    [
      'a comparison with a running mean',
      large.pipe(join(means, { on: 'k' }), where(col('v').gt(col('mean'))), count),
    ],
    [
      'a right join after a union',
      large.pipe(union(other), join(half, { on: 'k', how: 'right' }), total),
    ],
    [
      'a left join with many matches',
      half.pipe(
        join(large.pipe(union(perKey(small).pipe(where(col('k').lt(0))))), {
          on: 'k',
          how: 'left',
        }),
        total,
      ),
    ],
    ['a left join with one match', large.pipe(join(means, { on: 'k', how: 'left' }), total)],
    ['a right join with one match', means.pipe(join(half, { on: 'k', how: 'right' }), count)],
    ['a union of two samples', large.pipe(union(other), total)],
    ['a union of a sample with itself', large.pipe(union(large), total)],
    ['a union of a sample and a complete input', large.pipe(union(behindRx(small)), total)],
    ['a union of a sample and totals', large.pipe(union(perKey(small)), total)],
    ['a union of totals', perKey(large).pipe(union(perKey(small)), total)],
    [
      'a union, and then a join with an estimate',
      large.pipe(union(perKey(small)), join(means, { on: 'k', how: 'left' }), total),
    ],
  ])('is about right through %s', (_, query) => expectAboutRight(query, options));
});

test.each<[string, Edf]>([
  ['a join of rows with totals', other.pipe(select('k'), join(perKey(large), { on: 'k' }), total)],
  ['a union of rows and running totals', other.pipe(union(perKey(large)), total)],
])('samples that advance at different rates are scaled each by its own, in %s', (_, query) =>
  expectAboutRight(query, { partitionRows: 200, order: 'random' }),
);

test('a row is compared with the estimate of the same state', async () => {
  const mean = large.pipe(aggregate({ mean: col('v').avg() }));
  const above = large.pipe(join(mean, { where: col('v').gt(col('mean')) }));
  const states = await statesOf(above, { partitionRows: 1000 });
  expect(states).toHaveLength(8);
  states.forEach((state, i) => {
    const seen = Array.from({ length: 1000 * (i + 1) }, (_, j) => row(j).v);
    const average = seen.reduce((sum, v) => sum + v) / seen.length;
    expect(state.rows().map(({ v }) => v)).toEqual(seen.filter((v) => v > average));
  });
});
