import { aggregate, col, derive, join, when, where, type Expr } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { discountedPrice } from './common.js';

/** Discounted revenue. */
export const q19: Pipeline = ({ lineitem, part }) => {
  const isPart = (brand: string, containers: string[], largest: number): Expr =>
    col('p_brand')
      .eq(brand)
      .and(col('p_container').isIn(containers), col('p_size').between(1, largest));
  const leastQuantity = when(isPart('Brand#12', ['SM CASE', 'SM BOX', 'SM PACK', 'SM PKG'], 5), 1)
    .when(isPart('Brand#23', ['MED BAG', 'MED BOX', 'MED PKG', 'MED PACK'], 10), 10)
    .when(isPart('Brand#34', ['LG CASE', 'LG BOX', 'LG PACK', 'LG PKG'], 15), 20);
  const parts = part.pipe(derive({ least: leastQuantity }), where(col('least').isNotNull()));
  return lineitem.pipe(
    where(
      col('l_shipmode').isIn(['AIR', 'AIR REG']).and(col('l_shipinstruct').eq('DELIVER IN PERSON')),
    ),
    join(parts, { on: { l_partkey: 'p_partkey' } }),
    where(col('l_quantity').between(col('least'), col('least').add(10))),
    aggregate({ revenue: discountedPrice.sum() }),
  );
};
