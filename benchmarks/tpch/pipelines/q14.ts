import { aggregate, col, join, when, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { discountedPrice, during } from './common.js';

/** Promotion effect. */
export const q14: Pipeline = ({ lineitem, part }) => {
  const promoted = when(col('p_type').startsWith('PROMO'), discountedPrice).otherwise(0);
  return lineitem.pipe(
    where(during('l_shipdate', '1995-09-01', '1995-10-01')),
    join(part, { on: { l_partkey: 'p_partkey' } }),
    aggregate({ promo_revenue: promoted.sum().mul(100).div(discountedPrice.sum()) }),
  );
};
