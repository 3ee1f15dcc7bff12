import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { tableFromJSON } from 'apache-arrow';
import { fromArrow, fromRows, readParquet, withOptions, type Edf } from 'ballpark';
import { tap } from 'rxjs';
import { failureOf, useSchedulers, useWorkspace } from '../sources/support.js';
import { errorOf } from '../support/states.js';
import { fileOf, perKey, rowsIn, type Layout } from './support.js';

const workspace = await useWorkspace();
// prettier-ignore
const OVERLAPPING: Layout = [[1, 2, 3], [4, 5, 6], [7, 8, 9], [5, 5, 5]];

describe.each(useSchedulers())('%s', (_, scheduler) => {
  const declared = { clusteredBy: 'k' };

  test.each<[string, () => Edf<object>]>([
    ['Parquet', () => readParquet(fileOf(workspace, 'overlapping', OVERLAPPING), declared)],
    ['rows', () => fromRows(rowsIn(OVERLAPPING), declared)],
    ['Arrow', () => fromArrow(tableFromJSON(rowsIn(OVERLAPPING)), declared)],
  ])('a false declaration on %s fails before any state', async (_, source) => {
    let states = 0;
    const query = perKey(source()).pipe(
      withOptions({ scheduler, partitionRows: 3, pace: 0 }),
      tap(() => states++),
    );
    expect(await errorOf(query)).toMatchObject({
      code: 'NOT_CLUSTERED',
      message: expect.stringMatching(/"k".*holds 4\S* to 6.*another 5\S* to 5/),
    });
    expect(states).toBe(0);
  });

  test.each([{}, declared])(
    'statistics that leave out a value fail the run: %j',
    async (options) => {
      // prettier-ignore
      const honest = fileOf(workspace, 'honest', [[1, 2, 70_001], [50_001, 50_002, 80_001]]);
      const bytes = readFileSync(honest);
      const footer = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
      const bound = Buffer.from(Int32Array.of(70_001).buffer);
      for (let at; (at = bytes.indexOf(bound, footer)) >= 0;) bytes.writeInt32LE(3, at);
      const file = readParquet(workspace.write('lying.parquet', bytes), options);
      expect(await failureOf(perKey(file), { scheduler })).toMatchObject({
        code: 'INVALID_FILE',
        message: expect.stringMatching(/"k" in .*lying.*outside the bounds/),
      });
    },
  );
});

test.each([
  ['kk', /"kk".*"k"/],
  ['list', /cannot be clustered by "list"/],
  [['k'], /a column's name/],
])('clusteredBy: %j is refused', async (clusteredBy, message) => {
  const source = fromRows([{ k: 1, list: [1] }], { clusteredBy: clusteredBy as string });
  expect((await failureOf(source)).message).toMatch(message);
});
