import { aggregate, col, fromEvents } from 'ballpark';
import { scan, Subject, type Observable } from 'rxjs';
import { collectGarbage } from '../support/garbage.js';
import { median } from '../support/measure.js';
import { printTable, printTarget } from '../support/report.js';
import type { Settings } from './settings.js';

interface Order {
  readonly shop: string;
  readonly amount: number;
}

type Consumer = (orders: Observable<Order>) => Observable<unknown>;

const [FEW, MANY] = [1e6, 1e7];
const SHOPS = Array.from({ length: 1000 }, (_, i) => `shop ${i}`);

const ours: Consumer = (orders) =>
  fromEvents(orders).pipe(aggregate({ amount: col('amount').sum() }, { by: ['shop'] }));

const byHand: Consumer = (orders) =>
  orders.pipe(
    scan(
      (sums, { shop, amount }) => sums.set(shop, (sums.get(shop) ?? 0) + amount),
      new Map<string, number>(),
    ),
  );

function liveMegabytes(): number {
  // Buffers are freed by the collection after the one that finds them dead.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

/** Measures while the stream is still open. */
function send(consumer: Consumer, count: number): { ms: number; megabytes: number } {
  const orders = new Subject<Order>();
  const subscription = consumer(orders).subscribe();
  const startedAt = performance.now();
  for (let i = 0; i < count; i++) orders.next({ shop: SHOPS[i % SHOPS.length], amount: i % 97 });
  const measured = { ms: performance.now() - startedAt, megabytes: liveMegabytes() };
  subscription.unsubscribe();
  return measured;
}

/** A sum by 1,000 keys over a Subject, against RxJS's `scan` into a Map. */
export async function events({ runs }: Settings): Promise<void> {
  const times = Array.from({ length: runs }, () => [send(ours, FEW).ms, send(byHand, FEW).ms]);
  const [ourMs, theirMs] = [0, 1].map((side) => median(times.map((pair) => pair[side])));
  const [afterFew, afterMany] = [FEW, MANY].map((count) => send(ours, count).megabytes);
  printTable(
    ['1M events, ms', 'By hand, ms', 'Ratio', 'Live after 1M, MB', 'After 10M, MB'],
    [[ourMs, theirMs, ourMs / theirMs, afterFew, afterMany]],
  );
  printTarget('Memory after ten times the events', afterMany / afterFew, 'at most', 1.1);
}
