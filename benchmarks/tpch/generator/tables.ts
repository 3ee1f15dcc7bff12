export const TPCH_TABLES = [
  'region',
  'nation',
  'supplier',
  'customer',
  'part',
  'partsupp',
  'orders',
  'lineitem',
] as const;

export type TpchTable = (typeof TPCH_TABLES)[number];

/** The counts that depend on the scale factor. */
export interface Cardinalities {
  suppliers: number;
  customers: number;
  parts: number;
  orders: number;
  clerks: number;
}

const SMALLEST_SCALE = 0.001;

export function cardinalitiesAt(scale: number): Cardinalities {
  if (!Number.isFinite(scale) || scale < SMALLEST_SCALE) {
    throw new RangeError(`The TPC-H scale must be at least ${SMALLEST_SCALE}, not ${scale}.`);
  }
  return {
    suppliers: Math.round(10_000 * scale),
    customers: Math.round(150_000 * scale),
    parts: Math.round(200_000 * scale),
    orders: Math.round(1_500_000 * scale),
    // The official generator keeps a thousand clerks below scale 1.
    clerks: Math.round(1_000 * Math.max(scale, 1)),
  };
}
