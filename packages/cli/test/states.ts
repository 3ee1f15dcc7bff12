import { lastValueFrom, toArray } from 'rxjs';
import { col, rowCount, type State } from '@ballpark/core';
import { rowsSource } from '@ballpark/io';
import { aggregate, orderBy, sourceEdf, withOptions, type Edf } from '@ballpark/operators';
import { inlineScheduler } from '@ballpark/workers';

export const PARTITIONS = 10;

export function edfOf(rows: object[]): Edf {
  const partitionRows = Math.ceil(rows.length / PARTITIONS);
  const edf: Edf = sourceEdf(rowsSource(rows, {}), () => inlineScheduler);
  return edf.pipe(withOptions({ partitionRows, pace: 0 }));
}

export function statesOf(edf: Edf): Promise<State[]> {
  return lastValueFrom(edf.pipe(toArray()));
}

/** The sales of each shop, with two or so rows for a shop in each partition. */
export function totalsBy(shops: readonly string[]): Edf {
  const rows = Array.from({ length: shops.length * PARTITIONS * 2 }, (_, i) => ({
    shop: shops[i % shops.length],
    amount: 1000 + ((i * i) % 977),
  }));
  const outputs = { total: col('amount').sum(), most: col('amount').max(), n: rowCount() };
  return edfOf(rows).pipe(aggregate(outputs, { by: ['shop'] }), orderBy('shop'));
}

export function numberedShops(count: number): string[] {
  return Array.from({ length: count }, (_, i) => `shop ${i}`);
}
