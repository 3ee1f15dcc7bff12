import { afterEach, expect, jest, test } from '@jest/globals';
import { aggregate, col, derive, fromRows, orderBy, when, where, type Edf } from 'ballpark';
import { typeCalled } from '../properties/support/column-types.js';
import { asArrow, asRows } from '../properties/support/sources.js';
import { rowsOf } from './support.js';

afterEach(() => void jest.restoreAllMocks());

test('names and literals never reach generated code', async () => {
  const compile = jest.spyOn(globalThis, 'Function');
  const [name, text] = ['secret name', 'secret text'];
  const source: Edf = fromRows([{ [name]: text, 'secret struct': { 'secret member': 987654 } }]);
  const member = col('secret struct').field('secret member');
  const rows = await rowsOf(
    source.pipe(
      where(
        col(name)
          .like('%secret%')
          .and(member.isIn([1, 2, 3, 4, 987654]), member.lt(9876540.5)),
      ),
      derive({ 'secret label': when(member.eq(987654), text).otherwise('no secret') }),
      aggregate({ 'secret max': col(name).concat(text).max() }, { by: ['secret label'] }),
      orderBy(col('secret max').replace('secret', '987654')),
    ),
  );
  expect(rows).toEqual([{ 'secret label': text, 'secret max': text + text }]);
  expect(compile).toHaveBeenCalled();
  expect(compile.mock.calls.flat().join('\n')).not.toMatch(/secret|987654/);
});

test('a predicate on a dictionary column runs once for each entry', async () => {
  const column = {
    name: 'c0',
    type: typeCalled('string'),
    pool: ['é', 'ü', 'ø'],
    run: 1,
    stride: 1,
  };
  const table = { length: 300, columns: [column] };
  // upper() turns each character beyond ASCII with one call of this.
  const toUpperCase = jest.spyOn(String.prototype, 'toUpperCase');
  const evaluationsOver = async (source: Edf): Promise<number> => {
    toUpperCase.mockClear();
    expect(await rowsOf(source.pipe(where(col('c0').upper().eq('Ü'))))).toHaveLength(100);
    return toUpperCase.mock.contexts.filter((text) => column.pool.includes(String(text))).length;
  };
  expect(await evaluationsOver(asRows(table))).toBe(300);
  expect(await evaluationsOver(await asArrow(table, true))).toBe(3);
});
