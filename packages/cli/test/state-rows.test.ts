import { expect, it } from '@jest/globals';
import { col, rowCount } from '@ballpark/core';
import { aggregate, orderBy, where, withOptions } from '@ballpark/operators';
import { rowsFrom } from '../src/output/state-rows.js';
import { edfOf, numberedShops, statesOf, totalsBy } from './states.js';

const totals = totalsBy(numberedShops(60));
const inKeyOrder = Array.from({ length: 500 }, (_, i) => ({ key: i >> 2, amount: i % 7 }));

it.each([
  ['an aggregate', totals],
  [
    'a filter and a sort by estimates',
    totals.pipe(where(col('total').gt(26_000)), orderBy('total')),
  ],
  ['a nested aggregate', totals.pipe(aggregate({ shops: rowCount() }, { by: ['most'] }))],
  ['the growth model', totals.pipe(withOptions({ estimator: 'growth' }))],
  ['many partials', edfOf(inKeyOrder).pipe(aggregate({ n: rowCount() }, { by: ['key'] }))],
  ['a scan', edfOf(inKeyOrder)],
])('takes some rows of each state of %s with their own intervals', async (_, edf) => {
  for (const state of await statesOf(edf)) {
    const part = rowsFrom(state, 3, 20);
    expect(part.rows()).toEqual(state.rows().slice(3, 23));
    expect(part.intervals()).toEqual(state.intervals().slice(3, 23));
  }
});
