import { comment } from './comments.js';
import { ORDER_PRIORITIES, SHIP_INSTRUCTIONS, SHIP_MODES } from './domains.js';
import { RowRandom } from './random.js';
import { retailPriceInCents, supplierOfPart, SUPPLIERS_PER_PART } from './parts.js';
import { countTo, decimalFromHundredths, numberedName, type Sql } from './sql.js';
import type { Cardinalities } from './tables.js';

const MOST_LINES_PER_ORDER = 7;
const FIRST_ORDER_DATE: Sql = "DATE '1992-01-01'";
/** Orders end on 1998-08-02, so that the slowest line arrives on the last day of 1998. */
const DAYS_TO_LAST_ORDER = 2_405;
/** The day from which the data looks back: later events have not happened yet. */
const TODAY: Sql = "DATE '1995-06-17'";

// Both tables are computed from these two counters. An order recomputes its lines' values instead
// of joining them, so either table streams in key order and in constant memory.
const orderRandom = new RowRandom('order_number');
const lineRandom = new RowRandom(`order_number * ${MOST_LINES_PER_ORDER} + line_number`);

/** Only the first 8 of every 32 keys are used. */
const orderKey: Sql = '(order_number // 8 * 32 + order_number % 8)';
const orderDay: Sql = orderRandom.integer('o_orderdate', 0, DAYS_TO_LAST_ORDER);
const orderDate: Sql = `(${FIRST_ORDER_DATE} + ${orderDay}::INTEGER)`;
const lineCount: Sql = orderRandom.integer('line count', 1, MOST_LINES_PER_ORDER);
const lineNumbers: Sql = `generate_series(1, ${lineCount})`;

const quantity: Sql = lineRandom.integer('l_quantity', 1, 50);
const discountPercent: Sql = lineRandom.integer('l_discount', 0, 10);
const taxPercent: Sql = lineRandom.integer('l_tax', 0, 8);
const shipDate: Sql = `(${orderDate} + ${lineRandom.integer('l_shipdate', 1, 121)}::INTEGER)`;
const lineStatus: Sql = `if(${shipDate} > ${TODAY}, 'O', 'F')`;

function partKey(parts: number): Sql {
  return lineRandom.integer('l_partkey', 1, parts);
}

function extendedPriceInCents(parts: number): Sql {
  return `(${quantity} * ${retailPriceInCents(partKey(parts))})`;
}

/**
 * Every third customer places no order. As in the official data, its orders go to the next
 * customer, who so has twice as many as the one after.
 */
function orderingCustomer(customers: number): Sql {
  const drawn = orderRandom.integer('o_custkey', 1, customers);
  return `CASE
    WHEN ${drawn} % 3 <> 0 THEN ${drawn}
    WHEN ${drawn} < ${customers} THEN ${drawn} + 1
    ELSE ${drawn} - 1
  END`;
}

export function ordersQuery({ orders, customers, parts, clerks }: Cardinalities): Sql {
  // The official totals drop fractions of a cent after the discount, and again after the tax.
  const discounted = `(${extendedPriceInCents(parts)} * (100 - ${discountPercent}) // 100)`;
  const charge = `${discounted} * (100 + ${taxPercent}) // 100`;
  return `
    SELECT
      ${orderKey} AS o_orderkey,
      ${orderingCustomer(customers)} AS o_custkey,
      CASE
        WHEN NOT list_contains(line_statuses, 'O') THEN 'F'
        WHEN NOT list_contains(line_statuses, 'F') THEN 'O'
        ELSE 'P'
      END AS o_orderstatus,
      ${decimalFromHundredths('list_sum(line_charges)::BIGINT')} AS o_totalprice,
      ${orderDate} AS o_orderdate,
      ${orderRandom.choice('o_orderpriority', ORDER_PRIORITIES)} AS o_orderpriority,
      ${numberedName('Clerk', orderRandom.integer('o_clerk', 1, clerks))} AS o_clerk,
      0::INTEGER AS o_shippriority,
      ${comment(orderRandom, 'o_comment', 19, 78)} AS o_comment
    FROM (
      SELECT
        order_number,
        list_transform(${lineNumbers}, lambda line_number: ${lineStatus}) AS line_statuses,
        list_transform(${lineNumbers}, lambda line_number: ${charge}) AS line_charges
      FROM ${countTo(orders, 'order_number')}
    )`;
}

export function lineitemQuery({ orders, parts, suppliers }: Cardinalities): Sql {
  const supplierSlot = lineRandom.integer('l_suppkey', 0, SUPPLIERS_PER_PART - 1);
  const returnedOrAccepted = lineRandom.choice('l_returnflag', ['R', 'A']);
  return `
    SELECT
      ${orderKey} AS l_orderkey,
      part_key AS l_partkey,
      ${supplierOfPart('part_key', supplierSlot, suppliers)} AS l_suppkey,
      line_number AS l_linenumber,
      ${quantity}::DECIMAL(15, 2) AS l_quantity,
      ${decimalFromHundredths(extendedPriceInCents(parts))} AS l_extendedprice,
      ${decimalFromHundredths(discountPercent)} AS l_discount,
      ${decimalFromHundredths(taxPercent)} AS l_tax,
      if(receipt_date > ${TODAY}, 'N', ${returnedOrAccepted}) AS l_returnflag,
      ${lineStatus} AS l_linestatus,
      ${shipDate} AS l_shipdate,
      ${orderDate} + ${lineRandom.integer('l_commitdate', 30, 90)}::INTEGER AS l_commitdate,
      receipt_date AS l_receiptdate,
      ${lineRandom.choice('l_shipinstruct', SHIP_INSTRUCTIONS)} AS l_shipinstruct,
      ${lineRandom.choice('l_shipmode', SHIP_MODES)} AS l_shipmode,
      ${comment(lineRandom, 'l_comment', 10, 43)} AS l_comment
    FROM (
      SELECT
        *,
        ${partKey(parts)} AS part_key,
        ${shipDate} + ${lineRandom.integer('l_receiptdate', 1, 30)}::INTEGER AS receipt_date
      FROM (
        SELECT order_number, unnest(${lineNumbers}) AS line_number
        FROM ${countTo(orders, 'order_number')}
      )
    )`;
}
