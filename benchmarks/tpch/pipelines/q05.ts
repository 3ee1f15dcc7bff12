import { aggregate, col, join, orderBy, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { discountedPrice, during, ITEMS_OF_ORDER, nationsOf } from './common.js';

/** Local supplier volume. */
export const q05: Pipeline = ({ customer, orders, lineitem, supplier, nation, region }) => {
  const customers = customer.pipe(
    join(nationsOf('ASIA', nation, region), { on: { c_nationkey: 'n_nationkey' } }),
  );
  return orders.pipe(
    where(during('o_orderdate', '1994-01-01', '1995-01-01')),
    join(customers, { on: { o_custkey: 'c_custkey' } }),
    join(lineitem, { on: ITEMS_OF_ORDER }),
    join(supplier, { on: { l_suppkey: 's_suppkey', c_nationkey: 's_nationkey' }, how: 'semi' }),
    aggregate({ revenue: discountedPrice.sum() }, { by: ['n_name'] }),
    orderBy(col('revenue').desc()),
  );
};
