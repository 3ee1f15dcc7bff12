import { tpchSql } from '../tpch/queries.sql.js';

export interface Query {
  readonly number: number;
  readonly name: string;
  readonly text: string;
  /** The columns that aggregates give, which are scored. The others tell the rows apart. */
  readonly measures: readonly string[];
}

export const FEW_GROUPS = 30;

const MEASURES: Readonly<Record<number, readonly string[]>> = {
  1: [
    ...['sum_qty', 'sum_base_price', 'sum_disc_price', 'sum_charge'],
    ...['avg_qty', 'avg_price', 'avg_disc', 'count_order'],
  ],
  2: [],
  3: ['revenue'],
  4: ['order_count'],
  5: ['revenue'],
  6: ['revenue'],
  7: ['revenue'],
  8: ['mkt_share'],
  9: ['sum_profit'],
  10: ['revenue'],
  11: ['value'],
  12: ['high_line_count', 'low_line_count'],
  13: ['custdist'],
  14: ['promo_revenue'],
  15: ['total_revenue'],
  16: ['supplier_cnt'],
  17: ['avg_yearly'],
  18: ['sum(l_quantity)'],
  19: ['revenue'],
  20: [],
  21: ['numwait'],
  22: ['numcust', 'totacctbal'],
};

/** The joins of Q3, Q7 and Q10, with the filters that Wake's authors ran against WanderJoin. */
const SINGLE_SUMS: Readonly<Record<number, string>> = {
  3: `FROM customer, orders, lineitem
    WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey
      AND c_mktsegment = 'BUILDING' AND l_shipdate > DATE '1995-06-01'`,
  7: `FROM supplier, lineitem, orders, customer, nation n1, nation n2
    WHERE s_suppkey = l_suppkey AND o_orderkey = l_orderkey AND c_custkey = o_custkey
      AND s_nationkey = n1.n_nationkey AND c_nationkey = n2.n_nationkey
      AND n1.n_name = 'CHINA' AND l_shipdate > DATE '1994-05-01'`,
  10: `FROM customer, orders, lineitem, nation
    WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND c_nationkey = n_nationkey
      AND l_returnflag = 'R' AND l_shipdate >= DATE '1994-05-04' AND l_shipdate < DATE '1995-05-04'`,
};

export function tpchQuery(scale: number, number: number): Query {
  return { number, name: `Q${number}`, text: tpchSql(scale)[number], measures: MEASURES[number] };
}

export function singleSumQueries(): Query[] {
  return Object.entries(SINGLE_SUMS).map(([number, joins]) => ({
    number: Number(number),
    name: `Q${number}`,
    text: `SELECT sum(l_extendedprice * (1 - l_discount)) AS revenue ${joins}`,
    measures: ['revenue'],
  }));
}

function withoutBracketed(text: string): string {
  const shorter = text.replace(/\([^()]*\)/g, '@');
  return shorter === text ? text : withoutBracketed(shorter);
}

/** Whether the outermost SELECT aggregates, has no LIMIT and gives at most `FEW_GROUPS` rows. */
export function hasFewGroups({ text }: Query, exactRows: number): boolean {
  const outermost = withoutBracketed(text);
  return (
    /\b(sum|avg|count)@/.test(outermost) && !/\bLIMIT\b/.test(outermost) && exactRows <= FEW_GROUPS
  );
}
