// TPC-H queries on Arquero, over the columns that hyparquet reads. Both use one thread.
import { desc, op, table } from 'arquero';
import { asyncBufferFromFile, parquetMetadataAsync, parquetRead } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { serve } from './serve.js';

const MS_PER_DAY = 86_400_000;
const day = (text) => Date.parse(text) / MS_PER_DAY;

/** Reads by column, with numbers and days in typed arrays: an object for each row is far slower. */
async function read(path, columns) {
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file);
  const length = Number(metadata.num_rows);
  const data = {};
  const onChunk = ({ columnName, columnData, rowStart }) => {
    const isText = typeof columnData[0] === 'string';
    const values = (data[columnName] ??= isText ? new Array(length) : new Float64Array(length));
    for (let i = 0; i < columnData.length; i++)
      values[rowStart + i] = isText ? columnData[i] : Number(columnData[i]);
  };
  const parsers = { dateFromDays: (days) => days };
  await parquetRead({ file, metadata, columns, compressors, parsers, onChunk });
  return table(data);
}

const PRICED = ['l_shipdate', 'l_quantity', 'l_extendedprice', 'l_discount'];

async function q1({ lineitem }) {
  return (await read(lineitem, [...PRICED, 'l_tax', 'l_returnflag', 'l_linestatus']))
    .params({ last: day('1998-09-02') })
    .filter((d, $) => d.l_shipdate <= $.last)
    .groupby('l_returnflag', 'l_linestatus')
    .rollup({
      sum_qty: op.sum('l_quantity'),
      sum_base_price: op.sum('l_extendedprice'),
      sum_disc_price: (d) => op.sum(d.l_extendedprice * (1 - d.l_discount)),
      sum_charge: (d) => op.sum(d.l_extendedprice * (1 - d.l_discount) * (1 + d.l_tax)),
      avg_qty: op.mean('l_quantity'),
      avg_price: op.mean('l_extendedprice'),
      avg_disc: op.mean('l_discount'),
      count_order: op.count(),
    })
    .orderby('l_returnflag', 'l_linestatus')
    .objects();
}

async function q6({ lineitem }) {
  return (
    (await read(lineitem, PRICED))
      .params({ from: day('1994-01-01'), to: day('1995-01-01') })
      .filter((d, $) => d.l_shipdate >= $.from && d.l_shipdate < $.to && d.l_quantity < 24)
      // Decimals arrive as floats that may be a bit off, so the bounds lie between two cents.
      .filter((d) => d.l_discount > 0.045 && d.l_discount < 0.075)
      .rollup({ revenue: (d) => op.sum(d.l_extendedprice * d.l_discount) })
      .objects()
  );
}

/** Written with one pass over lineitem, where the query's text has two. */
async function q18({ lineitem, orders, customer }) {
  const large = (await read(lineitem, ['l_orderkey', 'l_quantity']))
    .groupby('l_orderkey')
    .rollup({ quantity: op.sum('l_quantity') })
    .filter((d) => d.quantity > 300);
  return (await read(orders, ['o_orderkey', 'o_custkey', 'o_orderdate', 'o_totalprice']))
    .join(large, ['o_orderkey', 'l_orderkey'])
    .join(await read(customer, ['c_custkey', 'c_name']), ['o_custkey', 'c_custkey'])
    .orderby(desc('o_totalprice'), 'o_orderdate')
    .select('c_name', 'c_custkey', 'o_orderkey', 'o_orderdate', 'o_totalprice', {
      quantity: 'sum(l_quantity)',
    })
    .objects({ limit: 100 })
    .map((row) => ({ ...row, o_orderdate: new Date(row.o_orderdate * MS_PER_DAY) }));
}

serve({ Q1: q1, Q6: q6, Q18: q18 });
