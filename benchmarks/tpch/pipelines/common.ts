import { col, join, lit, where, type Edf, type Expr } from 'ballpark';

export const discountedPrice: Expr = col('l_extendedprice').mul(lit(1).sub(col('l_discount')));

/** From one day up to, and not including, another. */
export function during(column: string, first: string, end: string): Expr {
  return col(column).ge(first).and(col(column).lt(end));
}

export const ITEMS_OF_ORDER = { o_orderkey: 'l_orderkey' } as const;

export function nationsOf(name: string, nation: Edf, region: Edf): Edf {
  const named = region.pipe(where(col('r_name').eq(name)));
  return nation.pipe(join(named, { on: { n_regionkey: 'r_regionkey' }, how: 'semi' }));
}

export function withNations(supplier: Edf, nation: Edf): Edf {
  return supplier.pipe(join(nation, { on: { s_nationkey: 'n_nationkey' } }));
}

export function suppliersOf(name: string, supplier: Edf, nation: Edf): Edf {
  return withNations(supplier, nation.pipe(where(col('n_name').eq(name))));
}
