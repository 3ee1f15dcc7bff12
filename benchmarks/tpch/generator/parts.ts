import { comment } from './comments.js';
import { COLOURS, CONTAINERS, PART_TYPES } from './domains.js';
import { RowRandom } from './random.js';
import { countTo, decimalFromHundredths, type Sql } from './sql.js';
import type { Cardinalities } from './tables.js';

export const SUPPLIERS_PER_PART = 4;

export function retailPriceInCents(partKey: Sql): Sql {
  return `(90000 + (${partKey} // 10) % 20001 + 100 * (${partKey} % 1000))`;
}

/** The key of a part's supplier number `slot`, counted from 0. */
export function supplierOfPart(partKey: Sql, slot: Sql, suppliers: number): Sql {
  const stride = `(${suppliers} // ${SUPPLIERS_PER_PART} + (${partKey} - 1) // ${suppliers})`;
  // At some scales below 0.025 the specified stride comes back to a supplier that the part already
  // has, which would break the primary key of partsupp.
  const repeats = `(2 * ${stride} % ${suppliers} = 0 OR 3 * ${stride} % ${suppliers} = 0)`;
  return `((${partKey} + ${slot} * if(${repeats}, 1, ${stride})) % ${suppliers} + 1)`;
}

export function partQuery({ parts }: Cardinalities): Sql {
  const random = new RowRandom('p_partkey');
  const manufacturer = random.integer('p_mfgr', 1, 5);
  return `
    SELECT
      p_partkey,
      array_to_string(${random.sample('p_name', COLOURS, 5)}, ' ') AS p_name,
      concat('Manufacturer#', ${manufacturer}) AS p_mfgr,
      concat('Brand#', ${manufacturer}, ${random.integer('p_brand', 1, 5)}) AS p_brand,
      ${random.choice('p_type', PART_TYPES)} AS p_type,
      ${random.integer('p_size', 1, 50)}::INTEGER AS p_size,
      ${random.choice('p_container', CONTAINERS)} AS p_container,
      ${decimalFromHundredths(retailPriceInCents('p_partkey'))} AS p_retailprice,
      ${comment(random, 'p_comment', 5, 22)} AS p_comment
    FROM ${countTo(parts, 'p_partkey')}`;
}

export function partsuppQuery({ parts, suppliers }: Cardinalities): Sql {
  const random = new RowRandom(`ps_partkey * ${suppliers} + ps_suppkey`);
  return `
    SELECT
      ps_partkey,
      ps_suppkey,
      ${random.integer('ps_availqty', 1, 9_999)} AS ps_availqty,
      ${decimalFromHundredths(random.integer('ps_supplycost', 100, 100_000))} AS ps_supplycost,
      ${comment(random, 'ps_comment', 49, 198)} AS ps_comment
    FROM (
      SELECT
        ps_partkey,
        unnest(list_sort(list_transform(
          range(${SUPPLIERS_PER_PART}),
          lambda slot: ${supplierOfPart('ps_partkey', 'slot', suppliers)}
        ))) AS ps_suppkey
      FROM ${countTo(parts, 'ps_partkey')}
    )`;
}
