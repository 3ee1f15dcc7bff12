import { aggregate, col, join, orderBy, when, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { discountedPrice, ITEMS_OF_ORDER, nationsOf, withNations } from './common.js';

/** National market share. */
export const q08: Pipeline = ({ customer, orders, lineitem, part, supplier, nation, region }) => {
  const customers = customer.pipe(
    join(nationsOf('AMERICA', nation, region), { on: { c_nationkey: 'n_nationkey' }, how: 'semi' }),
  );
  const parts = part.pipe(where(col('p_type').eq('ECONOMY ANODIZED STEEL')));
  const items = lineitem.pipe(join(parts, { on: { l_partkey: 'p_partkey' }, how: 'semi' }));
  const fromBrazil = when(col('n_name').eq('BRAZIL'), discountedPrice).otherwise(0);
  return orders.pipe(
    where(col('o_orderdate').between('1995-01-01', '1996-12-31')),
    join(customers, { on: { o_custkey: 'c_custkey' }, how: 'semi' }),
    join(items, { on: ITEMS_OF_ORDER }),
    join(withNations(supplier, nation), { on: { l_suppkey: 's_suppkey' } }),
    aggregate(
      { mkt_share: fromBrazil.sum().div(discountedPrice.sum()) },
      { by: [{ o_year: col('o_orderdate').year() }] },
    ),
    orderBy('o_year'),
  );
};
