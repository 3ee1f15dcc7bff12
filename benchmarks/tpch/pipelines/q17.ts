import { aggregate, col, join, where } from 'ballpark';
import type { Pipeline } from '../tables.js';

/** Small-quantity order revenue. */
export const q17: Pipeline = ({ lineitem, part }) => {
  const parts = part.pipe(
    where(col('p_brand').eq('Brand#23').and(col('p_container').eq('MED BOX'))),
  );
  const items = lineitem.pipe(join(parts, { on: { l_partkey: 'p_partkey' }, how: 'semi' }));
  const usual = items.pipe(aggregate({ usual: col('l_quantity').avg() }, { by: ['l_partkey'] }));
  return items.pipe(
    join(usual, { on: 'l_partkey' }),
    where(col('l_quantity').lt(col('usual').mul(0.2))),
    aggregate({ avg_yearly: col('l_extendedprice').sum().div(7) }),
  );
};
