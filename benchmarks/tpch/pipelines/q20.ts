import { aggregate, col, join, orderBy, select, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { during, suppliersOf } from './common.js';

/** Potential part promotion. */
export const q20: Pipeline = ({ lineitem, part, partsupp, supplier, nation }) => {
  const forestParts = part.pipe(where(col('p_name').startsWith('forest')));
  const offers = partsupp.pipe(join(forestParts, { on: { ps_partkey: 'p_partkey' }, how: 'semi' }));
  const overstocked = lineitem.pipe(
    where(during('l_shipdate', '1994-01-01', '1995-01-01')),
    join(offers, { on: { l_partkey: 'ps_partkey', l_suppkey: 'ps_suppkey' } }),
    aggregate(
      { shipped: col('l_quantity').sum(), stocked: col('ps_availqty').min() },
      { by: ['l_partkey', 'l_suppkey'] },
    ),
    where(col('stocked').gt(col('shipped').mul(0.5))),
  );
  return suppliersOf('CANADA', supplier, nation).pipe(
    join(overstocked, { on: { s_suppkey: 'l_suppkey' }, how: 'semi' }),
    select('s_name', 's_address'),
    orderBy('s_name'),
  );
};
