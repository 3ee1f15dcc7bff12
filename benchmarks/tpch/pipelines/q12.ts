import { aggregate, col, join, orderBy, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { during, ITEMS_OF_ORDER } from './common.js';

/** Shipping modes and order priority. */
export const q12: Pipeline = ({ orders, lineitem }) => {
  const lateItems = lineitem.pipe(
    where(during('l_receiptdate', '1994-01-01', '1995-01-01')),
    where(col('l_shipmode').isIn(['MAIL', 'SHIP'])),
    where(
      col('l_commitdate')
        .lt(col('l_receiptdate'))
        .and(col('l_shipdate').lt(col('l_commitdate'))),
    ),
  );
  const isUrgent = col('o_orderpriority').isIn(['1-URGENT', '2-HIGH']);
  return orders.pipe(
    join(lateItems, { on: ITEMS_OF_ORDER }),
    aggregate(
      { high_line_count: isUrgent.sum(), low_line_count: isUrgent.not().sum() },
      { by: ['l_shipmode'] },
    ),
    orderBy('l_shipmode'),
  );
};
