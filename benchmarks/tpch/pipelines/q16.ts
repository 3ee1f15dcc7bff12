import { aggregate, col, join, orderBy, where } from 'ballpark';
import type { Pipeline } from '../tables.js';

/** Parts and supplier relationship. */
export const q16: Pipeline = ({ part, partsupp, supplier }) => {
  const parts = part.pipe(
    where(col('p_size').isIn([49, 14, 23, 45, 19, 3, 36, 9])),
    where(col('p_brand').ne('Brand#45').and(col('p_type').startsWith('MEDIUM POLISHED').not())),
  );
  const criticised = supplier.pipe(where(col('s_comment').like('%Customer%Complaints%')));
  return partsupp.pipe(
    join(parts, { on: { ps_partkey: 'p_partkey' } }),
    join(criticised, { on: { ps_suppkey: 's_suppkey' }, how: 'anti' }),
    aggregate(
      { supplier_cnt: col('ps_suppkey').countDistinct() },
      { by: ['p_brand', 'p_type', 'p_size'] },
    ),
    orderBy(col('supplier_cnt').desc(), 'p_brand', 'p_type', 'p_size'),
  );
};
