import { comment } from './comments.js';
import { MARKET_SEGMENTS, NATIONS } from './domains.js';
import { RowRandom } from './random.js';
import { countTo, decimalFromHundredths, numberedName, type Sql } from './sql.js';
import type { Cardinalities } from './tables.js';

const ADDRESS_CHARACTERS = [...'0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ, '];
const LONGEST_ADDRESS = 40;

export function customerQuery({ customers }: Cardinalities): Sql {
  const random = new RowRandom('c_custkey');
  return `
    SELECT
      c_custkey,
      ${numberedName('Customer', 'c_custkey')} AS c_name,
      ${contactAndBalanceColumns('c', 'c_custkey')},
      ${random.choice('c_mktsegment', MARKET_SEGMENTS)} AS c_mktsegment,
      ${comment(random, 'c_comment', 29, 116)} AS c_comment
    FROM ${countTo(customers, 'c_custkey')}`;
}

export function supplierQuery({ suppliers }: Cardinalities): Sql {
  const random = new RowRandom('s_suppkey');
  // Five suppliers in 10,000 have each kind of review.
  return `
    SELECT
      s_suppkey,
      ${numberedName('Supplier', 's_suppkey')} AS s_name,
      ${contactAndBalanceColumns('s', 's_suppkey')},
      CASE ${random.integer('review', 1, 2_000)}
        WHEN 1 THEN ${withReview(random, 'plain_comment', 'Complaints')}
        WHEN 2 THEN ${withReview(random, 'plain_comment', 'Recommends')}
        ELSE plain_comment
      END AS s_comment
    FROM (
      SELECT s_suppkey, ${comment(random, 's_comment', 25, 100)} AS plain_comment
      FROM ${countTo(suppliers, 's_suppkey')}
    )`;
}

/** The four columns that customers and suppliers have in common. */
function contactAndBalanceColumns(prefix: string, key: Sql): Sql {
  const random = new RowRandom(key);
  const characterRandom = new RowRandom(`${key} * ${LONGEST_ADDRESS} + place`);
  const nationKey = random.integer(`${prefix}_nationkey`, 0, NATIONS.length - 1);
  const balance = random.integer(`${prefix}_acctbal`, -99_999, 999_999);
  return `
    array_to_string(list_transform(
      range(${random.integer(`${prefix}_address length`, 10, LONGEST_ADDRESS)}),
      lambda place: ${characterRandom.choice(`${prefix}_address`, ADDRESS_CHARACTERS)}
    ), '') AS ${prefix}_address,
    ${nationKey}::INTEGER AS ${prefix}_nationkey,
    concat_ws('-',
      ${nationKey} + 10,
      ${random.integer(`${prefix}_phone area`, 100, 999)},
      ${random.integer(`${prefix}_phone exchange`, 100, 999)},
      ${random.integer(`${prefix}_phone line`, 1_000, 9_999)}
    ) AS ${prefix}_phone,
    ${decimalFromHundredths(balance)} AS ${prefix}_acctbal`;
}

/** Writes "Customer " and, further on, the verdict over the text, which keeps its length. */
function withReview(random: RowRandom, text: Sql, verdict: string): Sql {
  const subject = 'Customer ';
  const spareLength = `length(${text}) - ${subject.length + verdict.length}`;
  const gap = random.below('review gap', `${spareLength} + 1`);
  const lead = random.below('review lead', `${spareLength} - ${gap} + 1`);
  return `concat(
    left(${text}, ${lead}),
    '${subject}',
    substring(${text}, ${lead} + ${subject.length + 1}, ${gap}),
    '${verdict}',
    right(${text}, ${spareLength} - ${gap} - ${lead})
  )`;
}
