import { expect, test } from '@jest/globals';
import { explain, fromRows, selectDistinct, sql, union, type Edf } from 'ballpark';
import { finalRows } from '../support/states.js';

const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);

test.each([
  'SELECT a.k, b.v FROM before AS a JOIN before AS b ON a.k = b.k',
  'SELECT a.k, b.v FROM before AS a FULL JOIN before AS b ON a.k = b.k',
  'SELECT k, max(v) AS v FROM (FROM before UNION ALL FROM before) GROUP BY k',
  'FROM before WHERE k < 50 UNION ALL FROM before WHERE k >= 50',
  'FROM before WHERE v >= (SELECT min(v) FROM before)',
])('planning does not double with each CTE of the form %s', async (step) => {
  const c0 = fromRows(upTo(100).map((k) => ({ k, v: k % 7 })));
  const steps = upTo(40).map((i) => `c${i + 1} AS (${step.replaceAll('before', `c${i}`)})`);
  const text = `WITH ${steps.join()} SELECT count(*) AS n FROM c40 WHERE k NOT IN (SELECT k + 90 FROM c40)`;
  expect(await finalRows(sql(text, { tables: { c0 } }))).toEqual([{ n: 90 }]);
});

test('a key of a thousand columns is planned in good time', async () => {
  const rows = upTo(3).map((i) => Object.fromEntries(upTo(1000).map((j) => [`c${j}`, i + j])));
  const text = 'FROM wide EXCEPT FROM wide WHERE c0 > 0';
  expect(await finalRows(sql(text, { tables: { wide: fromRows(rows) } }))).toEqual([rows[0]]);
});

test('a chain of UNIONs groups only once', async () => {
  const parts = upTo(200).map((i) => `SELECT k + ${i} AS k FROM t`);
  const edf = sql(parts.join(' UNION '), { tables: { t: fromRows([{ k: 0 }, { k: 1 }]) } });
  expect((await explain(edf)).match(/aggregate by/g)).toHaveLength(1);
  expect(await finalRows(edf)).toHaveLength(201);
});

test('the end of a run gets through hundreds of stages', async () => {
  const rowsOf = (k: number): Edf => fromRows([{ k }, { k: k + 1 }]);
  const edf = upTo(200).reduce(
    (before, k) => before.pipe(union(rowsOf(k)), selectDistinct('k')),
    rowsOf(0),
  );
  expect(await finalRows(edf)).toHaveLength(201);
});
