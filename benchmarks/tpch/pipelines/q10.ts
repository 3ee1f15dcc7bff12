import { aggregate, col, join, limit, orderBy, select, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { discountedPrice, during, ITEMS_OF_ORDER } from './common.js';

/** Returned item reporting. */
export const q10: Pipeline = ({ customer, orders, lineitem, nation }) =>
  orders.pipe(
    where(during('o_orderdate', '1993-10-01', '1994-01-01')),
    join(lineitem.pipe(where(col('l_returnflag').eq('R'))), { on: ITEMS_OF_ORDER }),
    aggregate({ revenue: discountedPrice.sum() }, { by: ['o_custkey'] }),
    join(customer, { on: { o_custkey: 'c_custkey' } }),
    join(nation, { on: { c_nationkey: 'n_nationkey' } }),
    select(
      'c_custkey',
      'c_name',
      'revenue',
      'c_acctbal',
      'n_name',
      'c_address',
      'c_phone',
      'c_comment',
    ),
    orderBy(col('revenue').desc()),
    limit(20),
  );
