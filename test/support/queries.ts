import {
  aggregate,
  col,
  derive,
  limit,
  orderBy,
  rowCount,
  select,
  where,
  type Edf,
} from 'ballpark';

export type Operator = (source: Edf<object>) => Edf<object>;

const perShop = aggregate(
  { total: col('amount').sum(), spread: col('amount').stddev(), n: rowCount() },
  { by: ['shop'] },
);
const gains = where(col('amount').gt(0));
const count = aggregate({ n: rowCount() });

/** Queries over `sales()` in two halves, which join streaming and revising steps in each way. */
export const QUERIES: [name: string, first: Operator, second: Operator][] = [
  ['where, derive', gains, derive({ half: col('amount').div(2) })],
  ['where, aggregate', gains, perShop],
  ['where, limit', gains, limit(33, { offset: 4 })],
  ['select, orderBy', select('id', 'shop'), orderBy('shop')],
  ['aggregate, where', perShop, where(col('total').gt(0))],
  ['aggregate, aggregate', perShop, aggregate({ most: col('total').max(), n: col('n').sum() })],
  ['aggregate, limit', perShop, limit(2)],
  ['orderBy, limit', orderBy(col('amount').desc()), limit(3, { offset: 1 })],
  ['orderBy, aggregate', orderBy('id'), count],
  ['limit, aggregate', limit(45), perShop],
  ['limit, limit', limit(45), limit(12, { offset: 9 })],
];
