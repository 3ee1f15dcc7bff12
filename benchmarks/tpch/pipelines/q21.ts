import { aggregate, col, join, limit, orderBy, when, where } from 'ballpark';
import type { Pipeline } from '../tables.js';
import { ITEMS_OF_ORDER, suppliersOf } from './common.js';

/** Suppliers who kept orders waiting. */
export const q21: Pipeline = ({ orders, lineitem, supplier, nation }) => {
  const isLate = col('l_receiptdate').gt(col('l_commitdate'));
  const [anySupplier, lateSupplier] = [col('l_suppkey'), when(isLate, col('l_suppkey'))];
  const lateByOneOfSeveral = lineitem.pipe(
    aggregate(
      {
        hasSeveral: anySupplier.min().ne(anySupplier.max()),
        culprit: when(lateSupplier.min().eq(lateSupplier.max()), lateSupplier.min()),
        lateItems: isLate.sum(),
      },
      { by: ['l_orderkey'] },
    ),
    where(col('hasSeveral')),
    join(suppliersOf('SAUDI ARABIA', supplier, nation), { on: { culprit: 's_suppkey' } }),
  );
  return orders.pipe(
    where(col('o_orderstatus').eq('F')),
    join(lateByOneOfSeveral, { on: ITEMS_OF_ORDER }),
    aggregate({ numwait: col('lateItems').sum() }, { by: ['s_name'] }),
    orderBy(col('numwait').desc(), 's_name'),
    limit(100),
  );
};
