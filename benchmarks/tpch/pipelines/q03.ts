import { aggregate, col, join, limit, orderBy, select, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { discountedPrice, ITEMS_OF_ORDER } from './common.js';

/** Shipping priority. */
export const q03: Pipeline = ({ customer, orders, lineitem }) =>
  orders.pipe(
    where(col('o_orderdate').lt('1995-03-15')),
    join(customer.pipe(where(col('c_mktsegment').eq('BUILDING'))), {
      on: { o_custkey: 'c_custkey' },
      how: 'semi',
    }),
    join(lineitem.pipe(where(col('l_shipdate').gt('1995-03-15'))), { on: ITEMS_OF_ORDER }),
    aggregate(
      { revenue: discountedPrice.sum() },
      { by: ['l_orderkey', 'o_orderdate', 'o_shippriority'] },
    ),
    select('l_orderkey', 'revenue', 'o_orderdate', 'o_shippriority'),
    orderBy(col('revenue').desc(), 'o_orderdate'),
    limit(10),
  );
