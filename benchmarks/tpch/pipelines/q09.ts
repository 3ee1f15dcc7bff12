import { aggregate, col, derive, join, orderBy, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { discountedPrice, ITEMS_OF_ORDER, withNations } from './common.js';

/** Product type profit. */
export const q09: Pipeline = ({ orders, lineitem, part, partsupp, supplier, nation }) => {
  const greenParts = part.pipe(where(col('p_name').contains('green')));
  const offers = partsupp.pipe(join(greenParts, { on: { ps_partkey: 'p_partkey' }, how: 'semi' }));
  const items = lineitem.pipe(
    join(offers, { on: { l_partkey: 'ps_partkey', l_suppkey: 'ps_suppkey' } }),
    join(withNations(supplier, nation), { on: { l_suppkey: 's_suppkey' } }),
    derive({ profit: discountedPrice.sub(col('ps_supplycost').mul(col('l_quantity'))) }),
  );
  return orders.pipe(
    join(items, { on: ITEMS_OF_ORDER }),
    aggregate(
      { sum_profit: col('profit').sum() },
      { by: [{ nation: col('n_name'), o_year: col('o_orderdate').year() }] },
    ),
    orderBy('nation', col('o_year').desc()),
  );
};
