import { describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  defineAggregate,
  derive,
  fromRows,
  inferAggregates,
  inlineScheduler,
  limit,
  mergeAggregates,
  orderBy,
  rowCount,
  selectDistinct,
  union,
  where,
  withOptions,
  type Edf,
} from 'ballpark';
import { tap } from 'rxjs';
import type { Operator } from '../support/queries.js';
import { statesOf } from '../support/states.js';
import { expectNear, seriesOf, visits, VISITS } from './support.js';

const SUM = { v: col('v').sum() };
const sumBy = (...by: string[]): Operator => aggregate(SUM, { by }) as Operator;
const mergedBy = (...by: string[]): Operator => mergeAggregates(SUM, { by }) as Operator;
const count: Operator = aggregate({ n: rowCount() });
const foreign: Operator = tap({});
const chain = (source: Edf<object>, ...steps: Operator[]): Edf<object> =>
  steps.reduce((edf, step) => step(edf), source);

const ownSum = defineAggregate({
  init: () => 0,
  update: (sum, value: number) => sum + value,
  merge: (sum, other) => sum + other,
  estimate: (sum, { scale }) => sum * scale,
});

describe.each(['auto', 'growth'] as const)('with the estimator %s', (estimator) => {
  const options: Operator = withOptions({ estimator });
  const series = (name: string, ...steps: Operator[]): Promise<number[]> =>
    seriesOf(chain(visits({ estimator }), ...steps, options), name);

  test.each<[string, Operator[]]>([
    ['few keys', [sumBy('few')]],
    ['many keys', [sumBy('many')]],
    ['a key for each row', [sumBy('id')]],
    ['three levels', [sumBy('id', 'many', 'few'), sumBy('many', 'few'), sumBy('few')]],
    ['an RxJS operator', [sumBy('many', 'few'), foreign, sumBy('few'), foreign]],
    ['a sort', [sumBy('many'), orderBy('v')]],
    ['a merge', [mergedBy('many')]],
    ['a merge and an inference', [mergedBy('many'), foreign, inferAggregates()]],
    ['a merge under an aggregate', [mergedBy('many', 'few'), sumBy('few')]],
    ['a merge over an aggregate', [sumBy('many', 'few'), mergedBy('few')]],
    ['two merges', [mergedBy('many', 'few'), mergedBy('few')]],
  ])('a sum of sums is the plain sum in every state: %s', async (_, steps) => {
    expectNear(await series('v', ...steps, sumBy()), await series('v', sumBy()));
  });

  test("a sum of one's own is not scaled twice either", async () => {
    expectNear(
      await series('v', sumBy('many'), aggregate({ v: ownSum(col('v')) })),
      await series('v', sumBy()),
    );
  });

  test('a sum of counts is the number of rows throughout', async () => {
    const counts: Operator = aggregate({ v: rowCount() }, { by: ['many'] });
    expectNear(await series('v', counts, sumBy()), Array(20).fill(2000));
  });

  test('the count of groups nears the truth, and times their average it is the total', async () => {
    const outer: Operator = aggregate({ n: rowCount(), mean: col('v').avg() });
    const [counts, means] = [
      await series('n', sumBy('many'), outer),
      await series('mean', sumBy('many'), outer),
    ];
    const groups = new Set(VISITS.map(({ many }) => many)).size;
    expectNear(counts.slice(9), Array(11).fill(groups), 0.35);
    expectNear(
      counts.map((n, i) => n * means[i]),
      await series('v', sumBy()),
      0.01,
    );
    expect(await series('n', sumBy('few'), count)).toEqual(Array(20).fill(5));
  });

  test('distinct rows are counted like groups', async () => {
    expectNear(
      await series('n', selectDistinct('many'), count),
      await series('n', sumBy('many'), aggregate({ n: col('v').count() })),
      0.01,
    );
  });

  test.each<[string, Operator[]]>([
    ['a top-k of groups', [sumBy('many'), orderBy('v'), limit(250)]],
    ['a limit of groups', [sumBy('many'), limit(250)]],
    ['a top-k of rows', [orderBy('v'), limit(250)]],
    ['a limit of rows', [where(col('few').eq(1)), limit(250)]],
  ])('no more rows are foretold than %s lets through', async (_, steps) => {
    const counts = await series('n', ...steps, count);
    expect(Math.max(...counts)).toBe(250);
    expect(counts.slice(4)).toEqual(counts.slice(4).fill(250));
  });

  test('the sum of a top-k is the sum of what it shows, merged or not', async () => {
    const top: Operator[] = [orderBy(col('v').desc()), limit(3)];
    const shown = (await statesOf(chain(visits({ estimator }), sumBy('many'), ...top))).map(
      (state) => (state.rows() as { v: number }[]).reduce((sum, { v }) => sum + v, 0),
    );
    expectNear(await series('v', sumBy('many'), ...top, sumBy()), shown);
    expectNear(await series('v', mergedBy('many'), ...top, sumBy()), shown);
    expectNear(await series('v', mergedBy('many'), ...top, inferAggregates(), sumBy()), shown);
  });

  test('groups that a clustered aggregate holds back are made up for', async () => {
    const rows = VISITS.map(({ id }) => ({ k: Math.floor(id / 7), v: 1.5 }));
    const source = fromRows(rows, { clusteredBy: 'k' }).pipe(
      withOptions({ estimator, partitionRows: 100, pace: 0 }),
    );
    for (const between of [[], [foreign]])
      expectNear(
        await seriesOf(chain(source, sumBy('k'), ...between, sumBy(), options), 'v'),
        Array(20).fill(3000),
        0.1,
      );
  });

  test('the k-th largest is among the rows so far, however the sides of a union are weighted', async () => {
    const exact = fromRows([{ v: 100.5 }, { v: 200.5 }]).pipe(tap({}));
    const sample = fromRows(VISITS.map(({ v }) => ({ v }))).pipe(
      withOptions({ scheduler: inlineScheduler, partitionRows: 100, pace: 0 }),
    );
    const seconds = await seriesOf(
      chain(sample.pipe(union(exact)), aggregate({ v: col('v').kthLargest(2) }), options),
      'v',
    );
    expect(seconds.length).toBeGreaterThan(10);
    expect(new Set(seconds.slice(3))).toEqual(new Set([100.5]));
  });
});

describe('the estimator growth', () => {
  test.each([0.5, 1, 2])('starts from the power 1, and then finds the power %d', async (power) => {
    const passed = (partitions: number): number => Math.round(1000 * (partitions / 10) ** power);
    const rows = Array.from({ length: 4000 }, (_, i) => {
      const partition = Math.floor(i / 400);
      return { passes: i % 400 < passed(partition + 1) - passed(partition) };
    });
    const query = fromRows(rows).pipe(
      where(col('passes')),
      count,
      withOptions({ estimator: 'growth', order: 'file', partitionRows: 400, pace: 0 }),
    );
    const [first, ...later] = await seriesOf(query, 'n');
    expect(first).toBe(10 * passed(1));
    expectNear(later, Array(9).fill(1000), 0.01);
  });

  test('scales a ratio of two totals by nothing', async () => {
    const ratios = visits({ estimator: 'growth' }).pipe(
      aggregate({ a: col('v').sum(), b: col('v').mul(2).sum() }, { by: ['many'] }),
      derive({ ratio: col('b').div(col('a')) }),
      aggregate({ mean: col('ratio').avg() }),
    );
    expectNear(await seriesOf(ratios, 'mean'), Array(20).fill(2));
  });
});
