import { aggregate, col, join, orderBy, select, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { discountedPrice, during } from './common.js';

/** Top supplier. */
export const q15: Pipeline = ({ lineitem, supplier }) => {
  const revenue = lineitem.pipe(
    where(during('l_shipdate', '1996-01-01', '1996-04-01')),
    aggregate({ total_revenue: discountedPrice.sum() }, { by: ['l_suppkey'] }),
  );
  const highest = revenue.pipe(aggregate({ total_revenue: col('total_revenue').max() }));
  return revenue.pipe(
    join(highest, { on: 'total_revenue', how: 'semi' }),
    join(supplier, { on: { l_suppkey: 's_suppkey' } }),
    select('s_suppkey', 's_name', 's_address', 's_phone', 'total_revenue'),
    orderBy('s_suppkey'),
  );
};
