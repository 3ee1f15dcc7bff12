import { aggregate, col, derive, join, orderBy, rowCount, where } from 'ballpark';
import type { Pipeline } from '../tables.js';

/** Global sales opportunity. */
export const q22: Pipeline = ({ customer, orders }) => {
  const customers = customer.pipe(
    derive({ cntrycode: col('c_phone').substring(1, 2) }),
    where(col('cntrycode').isIn(['13', '31', '23', '29', '30', '18', '17'])),
  );
  const usual = customers.pipe(
    where(col('c_acctbal').gt(0)),
    aggregate({ usual: col('c_acctbal').avg() }),
  );
  return customers.pipe(
    join(orders, { on: { c_custkey: 'o_custkey' }, how: 'anti' }),
    join(usual, { how: 'semi', where: col('c_acctbal').gt(col('usual')) }),
    aggregate({ numcust: rowCount(), totacctbal: col('c_acctbal').sum() }, { by: ['cntrycode'] }),
    orderBy('cntrycode'),
  );
};
