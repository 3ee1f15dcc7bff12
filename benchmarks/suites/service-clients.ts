// A process of its own, so that decoding takes no time from the thread that is measured.
import { setTimeout } from 'node:timers/promises';
import { fetchEdf, finalState } from 'ballpark';
import { firstValueFrom, repeat } from 'rxjs';
import { timeMs } from '../support/measure.js';

export type Order =
  /** A client for each URL, all at once, each to its final state. */
  | { readonly kind: 'all'; readonly urls: readonly string[] }
  /** The time to the first state of `url`, while each of `behind` is asked for again and again. */
  | {
      readonly kind: 'first';
      readonly url: string;
      readonly behind: readonly string[];
      readonly runs: number;
    };

const GAP_MS = 100;

async function carryOut(order: Order): Promise<number[]> {
  if (order.kind === 'all')
    return Promise.all(order.urls.map((url) => timeMs(() => finalState(fetchEdf(url)))));
  const others = order.behind.map((url) => fetchEdf(url).pipe(repeat()).subscribe());
  const times: number[] = [];
  while (times.length < order.runs) {
    await setTimeout(GAP_MS);
    times.push(await timeMs(() => firstValueFrom(fetchEdf(order.url))));
  }
  others.forEach((other) => other.unsubscribe());
  return times;
}

process.on('message', async (order: Order) => process.send?.(await carryOut(order)));
process.on('disconnect', () => process.exit());
process.send?.([]);
