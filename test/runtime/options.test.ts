import { afterAll, describe, expect, it } from '@jest/globals';
import { delay, tap } from 'rxjs';
import {
  aggregate,
  col,
  fromRows,
  inlineScheduler,
  rowCount,
  where,
  withOptions,
  workerPool,
  type RunOptions,
} from 'ballpark';
import { QUERIES } from '../support/queries.js';
import { saleRows, sales } from '../support/sales.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { finalRows, statesOf, summaryOf } from '../support/states.js';

const pools = [workerPool({ size: 1 }), workerPool({ size: 3 })];
afterAll(() => Promise.all(pools.map((pool) => pool.close())));

const IN_FILE_ORDER = saleRows(200).map((sale) => sale.id);

async function idsIn(options: RunOptions): Promise<number[]> {
  return (await finalRows(sales(20, options))).map((sale) => sale.id);
}

describe('one seed', () => {
  it.each(QUERIES)('gives the same states of %s on any scheduler', async (_, first, second) => {
    const outOfOrder = spyScheduler(inlineScheduler, (result, i) =>
      result.pipe(delay(i % 3 === 0 ? 3 : 0)),
    );
    const [expected, ...others] = await Promise.all(
      [inlineScheduler, outOfOrder, ...pools].map(async (scheduler) =>
        (await statesOf(sales(20, { scheduler, seed: 7 }).pipe(first, second))).map(summaryOf),
      ),
    );
    expect(others).toEqual([expected, expected, expected]);
  });

  it.each(QUERIES)('gives the same final bits of %s at any pace', async (_, first, second) => {
    const at = (pace?: number) => finalRows(sales(20, { pace }).pipe(first, second));
    const expected = await at(0);
    for (const pace of [undefined, 2, Infinity]) expect(await at(pace)).toEqual(expected);
  });
});

describe('the order of partitions', () => {
  it('is random by default, and the same in every run', async () => {
    expect(await idsIn({})).not.toEqual(IN_FILE_ORDER);
    expect(await idsIn({})).toEqual(await idsIn({}));
  });

  it('differs from seed to seed, and leaves nothing out', async () => {
    const orders = await Promise.all(
      [0, 1, 2, -1, 0.5, 2 ** 32, 2 ** 53].map((seed) => idsIn({ seed })),
    );
    expect(new Set(orders.map(String)).size).toBe(orders.length);
    for (const ids of orders) expect(ids.sort((x, y) => x - y)).toEqual(IN_FILE_ORDER);
  });

  it("is the file's on request", async () => {
    expect(await idsIn({ order: 'file', seed: 3 })).toEqual(IN_FILE_ORDER);
  });
});

describe('the pace of a scan', () => {
  async function progressAt(pace: number | undefined): Promise<unknown[]> {
    const states = await statesOf(sales(4, { pace }).pipe(aggregate({ n: rowCount() })));
    return states.map((state) => state.progress);
  }

  it.each([
    [0, [0.25, 0.5, 0.75, 1]],
    [3_600_000, [0.25, 1]],
    [Infinity, [1]],
  ])('%p gives the states at %p', async (pace, expected) => {
    expect(await progressAt(pace)).toEqual(expected);
  });

  it('by default starts with the first partition and ends with the last', async () => {
    const progress = await progressAt(undefined);
    expect([progress[0], progress.at(-1)]).toEqual([0.25, 1]);
  });
});

describe('withOptions', () => {
  it('lets the one furthest downstream win, option by option', async () => {
    const query = fromRows(saleRows(40)).pipe(
      withOptions({ partitionRows: 5, pace: 0, order: 'random' }),
      where(col('id').ge(0)),
      withOptions({ partitionRows: 10, pace: undefined }),
      withOptions({ order: 'file' }),
    );
    const states = await statesOf(query);
    expect(states.map((state) => state.rows().at(-1)?.id)).toEqual([9, 19, 29, 39]);
  });

  it('leaves the edf that it extends as it was', async () => {
    const base = sales(4);
    expect(await statesOf(base.pipe(withOptions({ pace: Infinity })))).toHaveLength(1);
    expect(await statesOf(base)).toHaveLength(4);
  });

  it('does not reach past an RxJS operator', async () => {
    let passed = 0;
    const query = sales(4).pipe(
      tap(() => passed++),
      withOptions({ pace: Infinity, partitionRows: 1 }),
    );
    expect(await statesOf(query)).toHaveLength(1);
    expect(passed).toBe(4);
  });
});
