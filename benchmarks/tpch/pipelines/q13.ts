import { aggregate, col, join, orderBy, rowCount, where } from 'ballpark';
import type { Pipeline } from '../tables.js';

/** Customer distribution. */
export const q13: Pipeline = ({ customer, orders }) =>
  orders.pipe(
    where(col('o_comment').like('%special%requests%').not()),
    aggregate({ orders: rowCount() }, { by: ['o_custkey'] }),
    join(customer, { on: { o_custkey: 'c_custkey' }, how: 'right' }),
    aggregate({ custdist: rowCount() }, { by: [{ c_count: col('orders').coalesce(0) }] }),
    orderBy(col('custdist').desc(), col('c_count').desc()),
  );
