import { fromRows, withOptions, type Edf, type RunOptions } from 'ballpark';

export interface Sale {
  id: number;
  shop: string;
  /** Of very different sizes, so that the bits of a sum depend on the order of adding. */
  amount: number;
}

export function saleRows(length: number): Sale[] {
  return Array.from({ length }, (_, id) => ({
    id,
    shop: `shop ${(id * id + (id >> 3)) % 5}`,
    amount: Math.sin(id + 1) * 10 ** (id % 7),
  }));
}

/** Partitions of ten sales, with a state for each. */
export function sales(partitions = 20, options: RunOptions = {}): Edf<Sale> {
  return fromRows(saleRows(partitions * 10)).pipe(
    withOptions({ partitionRows: 10, pace: 0, ...options }),
  );
}
