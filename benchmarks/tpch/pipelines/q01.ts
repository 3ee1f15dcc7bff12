import { aggregate, col, lit, orderBy, rowCount, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { discountedPrice } from './common.js';

/** Pricing summary report. */
export const q01: Pipeline = ({ lineitem }) =>
  lineitem.pipe(
    where(col('l_shipdate').le(lit('1998-12-01').cast('date').sub(90))),
    aggregate(
      {
        sum_qty: col('l_quantity').sum(),
        sum_base_price: col('l_extendedprice').sum(),
        sum_disc_price: discountedPrice.sum(),
        sum_charge: discountedPrice.mul(col('l_tax').add(1)).sum(),
        avg_qty: col('l_quantity').avg(),
        avg_price: col('l_extendedprice').avg(),
        avg_disc: col('l_discount').avg(),
        count_order: rowCount(),
      },
      { by: ['l_returnflag', 'l_linestatus'] },
    ),
    orderBy('l_returnflag', 'l_linestatus'),
  );
