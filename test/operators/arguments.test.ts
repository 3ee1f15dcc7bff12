import { describe, expect, it } from '@jest/globals';
import {
  aggregate,
  BallparkError,
  col,
  derive,
  fromRows,
  limit,
  orderBy,
  rowCount,
  select,
  where,
  withOptions,
  type Edf,
} from 'ballpark';
import { sales } from '../support/sales.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { errorOf, finalRows } from '../support/states.js';

const bad = (value: unknown): never => value as never;

describe('a bad argument fails on the error channel, before any row is read', () => {
  it.each<[string, (source: Edf) => Edf, string?]>([
    ['Did you mean "amount"', where(col('amuont').gt(0)), 'UNKNOWN_COLUMN'],
    ['Did you mean "shop"', orderBy('shops'), 'UNKNOWN_COLUMN'],
    ['Did you mean "id"', aggregate({}, { by: ['ID'] }), 'UNKNOWN_COLUMN'],
    ['where()', where(col('shop')), 'TYPE_MISMATCH'],
    ['where()', where(bad(() => true))],
    ['at least one column', select()],
    ['two columns called "id"', select('id', { id: 1 })],
    ['an expression without a name', derive(bad(col('id')))],
    ['inside derive()', derive({ n: rowCount() })],
    ['must be inside an aggregate', aggregate({ id: col('id') })],
    ['inside another aggregate', aggregate({ n: rowCount().sum() })],
    ['no option "groupBy"', aggregate({ n: rowCount() }, bad({ groupBy: ['shop'] }))],
    ['at least one key', orderBy()],
    ['nulls must be', orderBy(col('id').asc({ nulls: bad('FIRST') }))],
    ['desc() has no option "nullsFirst"', orderBy(col('id').desc(bad({ nullsFirst: true })))],
    ['asc() takes an object of options', orderBy(col('id').asc(bad('first')))],
    ['asc() takes an object of options', orderBy(col('id').asc(bad(null)))],
    ['not -1', limit(-1)],
    ['not 1.5', limit(1, { offset: 1.5 })],
    ['Did you mean "seed"', withOptions(bad({ sead: 1 }))],
    ['an object of options', withOptions(bad(undefined))],
    ['seed must be', withOptions({ seed: NaN })],
    ['order must be', withOptions({ order: bad('sorted') })],
    ['pace must be', withOptions({ pace: -1 })],
    ['pace must be', withOptions({ pace: NaN })],
    ['pace must be', withOptions({ pace: bad('5') })],
    ['partitionRows must be', withOptions({ partitionRows: 0 })],
    ['scheduler must be', withOptions({ scheduler: bad(null) })],
    ['scheduler must be', withOptions({ scheduler: bad({ size: 1, schedule: () => 0 }) })],
    ['scheduler must be', withOptions({ scheduler: bad({ run: () => 0 }) })],
  ])('%s (%#)', async (text, operator, code = 'INVALID_ARGUMENT') => {
    const scheduler = spyScheduler();
    const error = await errorOf(operator(bad(sales(2, { scheduler }))));
    expect(error).toBeInstanceOf(BallparkError);
    expect(error).toMatchObject({ code, message: expect.stringContaining(text) });
    expect(scheduler.tasks.started).toBe(0);
  });
});

it('fixes a query when it is built, whatever happens to its arguments afterwards', async () => {
  const added = { y: col('x').mul(2) };
  const outputs = { total: col('y').sum() };
  const computed = { big: col('x').gt(0) };
  const by: (string | typeof computed)[] = ['k', computed];
  const [names, keys] = [['k', 'total'], ['total']];
  const [page, options] = [{ offset: 1 }, { pace: 0 }];
  const query = fromRows([
    { k: 'a', x: 1 },
    { k: 'b', x: 2 },
    { k: 'b', x: 3 },
  ]).pipe(
    derive(added),
    aggregate(outputs, { by }),
    select(names),
    orderBy(bad(keys)),
    limit(1, page),
    withOptions(options),
  );
  Object.assign(added, { y: 0 });
  Object.assign(outputs, { total: rowCount() });
  computed.big = col('x').gt(2);
  by.push('x');
  names.pop();
  keys.pop();
  [page.offset, options.pace] = [0, -1];
  expect(await finalRows(query)).toEqual([{ k: 'b', total: 10 }]);
});
