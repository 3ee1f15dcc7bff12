import { aggregate, col, lit, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { during } from './common.js';

/** Forecasting revenue change. */
export const q06: Pipeline = ({ lineitem }) =>
  lineitem.pipe(
    where(during('l_shipdate', '1994-01-01', '1995-01-01')),
    where(col('l_discount').between(lit(0.06).sub(0.01), lit(0.06).add(0.01))),
    where(col('l_quantity').lt(24)),
    aggregate({ revenue: col('l_extendedprice').mul(col('l_discount')).sum() }),
  );
