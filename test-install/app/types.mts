import { aggregate, col, finalState, readParquet, rowCount, sql, withOptions } from 'ballpark';
import { clusterScheduler } from 'ballpark/cluster';
import { map } from 'rxjs';

const sales = readParquet<{ shop: string; amount: number }>('sales.parquet');

// Exported, so that the compiler must be able to name their types in a declaration file.
export const byShop = sales.pipe(aggregate({ n: rowCount() }, { by: ['shop'] }));
export const onCluster = byShop.pipe(withOptions({ scheduler: clusterScheduler('redis://queue') }));
export const total = col('amount').sum();
export const progress = sql('FROM sales', { tables: { sales } }).pipe(map((s) => s.progress));

export async function shops(): Promise<string[]> {
  const state = await finalState(byShop);
  // @ts-expect-error The aggregate has no such column.
  void state.rows()[0].amount;
  // @ts-expect-error An Arrow table has no such member.
  void state.toArrow().nothing;
  return state.rows().map((row) => row.shop);
}
