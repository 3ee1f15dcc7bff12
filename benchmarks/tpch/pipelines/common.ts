import { col, lit, type Expr } from 'ballpark';

export const discountedPrice: Expr = col('l_extendedprice').mul(lit(1).sub(col('l_discount')));

/** From one day up to, and not including, another. */
export function during(column: string, first: string, end: string): Expr {
  return col(column).ge(first).and(col(column).lt(end));
}
