import { aggregate, col, join, orderBy, select, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { discountedPrice, ITEMS_OF_ORDER } from './common.js';

/** Volume shipping. */
export const q07: Pipeline = ({ customer, orders, lineitem, supplier, nation }) => {
  const pair = nation.pipe(where(col('n_name').isIn(['FRANCE', 'GERMANY'])));
  const suppliers = supplier.pipe(
    join(pair, { on: { s_nationkey: 'n_nationkey' } }),
    select('s_suppkey', { supp_nation: col('n_name') }),
  );
  const customers = customer.pipe(
    join(pair, { on: { c_nationkey: 'n_nationkey' } }),
    select('c_custkey', { cust_nation: col('n_name') }),
  );
  const shipments = lineitem.pipe(
    where(col('l_shipdate').between('1995-01-01', '1996-12-31')),
    join(suppliers, { on: { l_suppkey: 's_suppkey' } }),
  );
  return orders.pipe(
    join(customers, { on: { o_custkey: 'c_custkey' } }),
    join(shipments, { on: ITEMS_OF_ORDER }),
    where(col('supp_nation').ne(col('cust_nation'))),
    aggregate(
      { revenue: discountedPrice.sum() },
      { by: ['supp_nation', 'cust_nation', { l_year: col('l_shipdate').year() }] },
    ),
    orderBy('supp_nation', 'cust_nation', 'l_year'),
  );
};
