import { aggregate, col, join, limit, orderBy, select, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { ITEMS_OF_ORDER } from './common.js';

/** Large volume customer. */
export const q18: Pipeline = ({ customer, orders, lineitem }) => {
  const largeOrders = lineitem.pipe(
    aggregate({ sum_qty: col('l_quantity').sum() }, { by: ['l_orderkey'] }),
    where(col('sum_qty').gt(300)),
  );
  return orders.pipe(
    join(largeOrders, { on: ITEMS_OF_ORDER }),
    join(customer, { on: { o_custkey: 'c_custkey' } }),
    select('c_name', 'c_custkey', 'o_orderkey', 'o_orderdate', 'o_totalprice', {
      'sum(l_quantity)': col('sum_qty'),
    }),
    orderBy(col('o_totalprice').desc(), 'o_orderdate'),
    limit(100),
  );
};
