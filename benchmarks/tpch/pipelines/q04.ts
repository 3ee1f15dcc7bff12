import { aggregate, col, join, orderBy, rowCount, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { during, ITEMS_OF_ORDER } from './common.js';

/** Order priority checking. */
export const q04: Pipeline = ({ orders, lineitem }) =>
  orders.pipe(
    where(during('o_orderdate', '1993-07-01', '1993-10-01')),
    join(lineitem.pipe(where(col('l_commitdate').lt(col('l_receiptdate')))), {
      on: ITEMS_OF_ORDER,
      how: 'semi',
    }),
    aggregate({ order_count: rowCount() }, { by: ['o_orderpriority'] }),
    orderBy('o_orderpriority'),
  );
