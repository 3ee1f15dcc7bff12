import { aggregate, col, join, limit, orderBy, select, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { nationsOf } from './common.js';

/** Minimum cost supplier. */
export const q02: Pipeline = ({ part, partsupp, supplier, nation, region }) => {
  const parts = part.pipe(where(col('p_size').eq(15).and(col('p_type').endsWith('BRASS'))));
  const suppliers = supplier.pipe(
    join(nationsOf('EUROPE', nation, region), { on: { s_nationkey: 'n_nationkey' } }),
  );
  const offers = partsupp.pipe(
    join(parts, { on: { ps_partkey: 'p_partkey' } }),
    join(suppliers, { on: { ps_suppkey: 's_suppkey' } }),
  );
  const cheapest = offers.pipe(
    aggregate({ ps_supplycost: col('ps_supplycost').min() }, { by: ['p_partkey'] }),
  );
  return offers.pipe(
    join(cheapest, { on: ['p_partkey', 'ps_supplycost'], how: 'semi' }),
    select(
      's_acctbal',
      's_name',
      'n_name',
      'p_partkey',
      'p_mfgr',
      's_address',
      's_phone',
      's_comment',
    ),
    orderBy(col('s_acctbal').desc(), 'n_name', 's_name', 'p_partkey'),
    limit(100),
  );
};
