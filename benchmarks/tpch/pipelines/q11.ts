import { aggregate, col, derive, join, orderBy } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { suppliersOf } from './common.js';

/** Important stock identification. */
export const q11: Pipeline = ({ partsupp, supplier, nation }, scale) => {
  const stock = partsupp.pipe(
    join(suppliersOf('GERMANY', supplier, nation), {
      on: { ps_suppkey: 's_suppkey' },
      how: 'semi',
    }),
    derive({ worth: col('ps_supplycost').mul(col('ps_availqty')) }),
  );
  const threshold = stock.pipe(
    aggregate({
      threshold: col('worth')
        .sum()
        .mul(0.0001 / scale),
    }),
  );
  return stock.pipe(
    aggregate({ value: col('worth').sum() }, { by: ['ps_partkey'] }),
    join(threshold, { how: 'semi', where: col('value').gt(col('threshold')) }),
    orderBy(col('value').desc()),
  );
};
