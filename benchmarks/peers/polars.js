// TPC-H queries on Polars' lazy frames. The parent sets POLARS_MAX_THREADS.
import pl from 'nodejs-polars';
import { serve } from './serve.js';

const { col, lit } = pl;
// A product of decimals is rounded to two places in Polars, which would change the answers.
const float = (name) => col(name).cast(pl.Float64);
const decimal = (value) => lit(value).cast(pl.Decimal(15, 2));
const day = (text) =>
  lit(Date.parse(text) / 86_400_000)
    .cast(pl.Int32)
    .cast(pl.Date);
const rowsOf = async (frame) => (await frame.collect()).toRecords();

function q1({ lineitem }) {
  const [quantity, price, discount] = ['l_quantity', 'l_extendedprice', 'l_discount'].map(float);
  const discounted = price.mul(lit(1).sub(discount));
  const keys = ['l_returnflag', 'l_linestatus'];
  return rowsOf(
    pl
      .scanParquet(lineitem)
      .filter(col('l_shipdate').ltEq(day('1998-09-02')))
      .groupBy(keys)
      .agg(
        quantity.sum().alias('sum_qty'),
        price.sum().alias('sum_base_price'),
        discounted.sum().alias('sum_disc_price'),
        discounted.mul(float('l_tax').add(1)).sum().alias('sum_charge'),
        quantity.mean().alias('avg_qty'),
        price.mean().alias('avg_price'),
        discount.mean().alias('avg_disc'),
        pl.len().alias('count_order'),
      )
      .sort(keys),
  );
}

function q6({ lineitem }) {
  return rowsOf(
    pl
      .scanParquet(lineitem)
      .filter(col('l_shipdate').gtEq(day('1994-01-01')))
      .filter(col('l_shipdate').lt(day('1995-01-01')))
      .filter(
        col('l_discount')
          .gtEq(decimal(0.05))
          .and(col('l_discount').ltEq(decimal(0.07))),
      )
      .filter(col('l_quantity').lt(decimal(24)))
      .select(float('l_extendedprice').mul(float('l_discount')).sum().alias('revenue')),
  );
}

/** Written with one pass over lineitem, where the query's text has two. */
function q18({ lineitem, orders, customer }) {
  const large = pl
    .scanParquet(lineitem)
    .groupBy('l_orderkey')
    .agg(float('l_quantity').sum().alias('quantity'))
    .filter(col('quantity').gt(300));
  return rowsOf(
    pl
      .scanParquet(orders)
      .join(large, { leftOn: 'o_orderkey', rightOn: 'l_orderkey' })
      .join(pl.scanParquet(customer), { leftOn: 'o_custkey', rightOn: 'c_custkey' })
      .select(
        col('c_name'),
        col('o_custkey').alias('c_custkey'),
        col('o_orderkey'),
        col('o_orderdate'),
        float('o_totalprice'),
        col('quantity').alias('sum(l_quantity)'),
      )
      .sort(['o_totalprice', 'o_orderdate'], [true, false])
      .limit(100),
  );
}

async function writeZstandard(source, path) {
  await pl.scanParquet(source).sinkParquet(path, { compression: 'zstd' }).collect();
  return [];
}

serve({ Q1: q1, Q6: q6, Q18: q18, writeZstandard });
