import { describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  fromRows,
  limit,
  orderBy,
  rowCount,
  selectDistinct,
  where,
} from 'ballpark';
import { visits, VISITS } from '../inference/support.js';
import { failureOf, rowsOf, statesOf, useSchedulers, valuesOf } from '../sources/support.js';
import { spyScheduler } from '../support/spy-scheduler.js';

describe.each(useSchedulers())('%s', (_, scheduler) => {
  test('each row is appended when it is first met', async () => {
    const states = await statesOf(visits().pipe(selectDistinct('many')), { scheduler });
    expect(states).toHaveLength(20);
    states.forEach((state, i) => {
      const met = new Set(VISITS.slice(0, 100 * (i + 1)).map(({ many }) => many));
      expect([state.version, state.rows().map(({ many }) => many)]).toEqual([1, [...met]]);
    });
  });

  test('with no arguments it compares whole rows, where null and NaN equal themselves', async () => {
    const rows = [
      { a: null, b: NaN },
      { a: '', b: NaN },
      { a: '', b: 0 },
    ];
    const source = fromRows([...rows, { a: '', b: -0 }, ...rows]);
    expect(await rowsOf(source.pipe(selectDistinct()), { scheduler, partitionRows: 2 })).toEqual(
      rows,
    );
  });
});

test.each([1, 100, 1e6])('sorted rows keep their order, with keys %d apart', async (gap) => {
  const source = fromRows(Array.from({ length: 200 }, (_, i) => ({ k: (i % 100) * gap })));
  const greatest = source.pipe(orderBy(col('k').desc()), selectDistinct(), limit(3));
  expect(await valuesOf(greatest)).toEqual([99 * gap, 98 * gap, 97 * gap]);
});

test('a limit after it stops the scan', async () => {
  const scheduler = spyScheduler();
  expect(
    await rowsOf(visits().pipe(selectDistinct('many'), limit(120)), { scheduler }),
  ).toHaveLength(120);
  expect(scheduler.tasks.started).toBeLessThan(10);
  expect(scheduler.tasks.open).toBe(0);
});

test('it takes computed columns, no rows, and rows that are revised', async () => {
  const source = fromRows([1, 2, 2, 3, 3, 4].map((k) => ({ k })));
  const options = { partitionRows: 2 };
  expect(await valuesOf(source.pipe(selectDistinct({ big: col('k').gt(2) })), options)).toEqual([
    false,
    true,
  ]);
  expect(await valuesOf(source.pipe(where(col('k').gt(9)), selectDistinct()), options)).toEqual([]);
  const sizes = source.pipe(aggregate({ n: rowCount() }, { by: ['k'] }), selectDistinct('n'));
  expect(await valuesOf(sizes, { ...options, pace: 0 })).toEqual([1, 2]);
});

test('it refuses a column that cannot be compared', async () => {
  expect((await failureOf(fromRows([{ list: [1] }]).pipe(selectDistinct()))).message).toContain(
    'selectDistinct()',
  );
});
