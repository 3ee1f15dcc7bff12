import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { aggregate, col, sendEdf, type Edf } from 'ballpark';
import { median } from '../support/measure.js';
import { printTable, printTarget, type Cell } from '../support/report.js';
import { PIPELINES } from '../tpch/pipelines/index.js';
import { tablesOf, tpchFiles } from '../tpch/tables.js';
import type { Order } from './service-clients.js';
import type { Settings } from './settings.js';

const CLIENTS = 20;
const LOADS: Readonly<Record<string, readonly string[]>> = {
  'Q1 and Q6': ['1', '6'],
  'Q1, Q3, Q6, Q12 and Q14': ['1', '3', '6', '12', '14'],
  'A sum by supplier': ['suppliers'],
};

/** How a service on node:http and the shared pool behaves with clients in another process. */
export async function service({ scale, runs }: Settings): Promise<void> {
  const files = await tpchFiles(scale);
  const edfOf = (name: string): Edf<object> => {
    const tables = tablesOf(files);
    if (name !== 'suppliers') return PIPELINES[Number(name)](tables, scale);
    return tables.lineitem.pipe(aggregate({ sum: col('l_quantity').sum() }, { by: ['l_suppkey'] }));
  };
  const server = createServer(({ url = '' }, response) => sendEdf(edfOf(url.slice(1)), response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const urlOf = (name: string): string =>
    `http://127.0.0.1:${(server.address() as AddressInfo).port}/${name}`;
  const clients = fork(new URL('./service-clients.ts', import.meta.url));
  await once(clients, 'message');
  const ask = async (order: Order): Promise<number[]> => {
    clients.send(order);
    return (await once(clients, 'message'))[0] as number[];
  };

  const stalls: Cell[][] = [];
  for (const [load, names] of Object.entries(LOADS)) {
    await ask({ kind: 'all', urls: names.map(urlOf) });
    const urls = Array.from({ length: CLIENTS }, (_, i) => urlOf(names[i % names.length]));
    const delay = monitorEventLoopDelay({ resolution: 1 });
    delay.enable();
    const times = await ask({ kind: 'all', urls });
    delay.disable();
    const delays = [delay.percentile(50), delay.percentile(99), delay.max].map((ns) => ns / 1e6);
    stalls.push([load, ...delays, Math.max(...times)]);
  }
  printTable(
    [`${CLIENTS} clients`, 'Median stall, ms', 'p99, ms', 'Longest, ms', 'All done, ms'],
    stalls,
  );

  const firsts: number[] = [];
  const counts = [0, 1, CLIENTS];
  for (const count of counts) {
    const behind = Array.from({ length: count }, () => urlOf('1'));
    firsts.push(median(await ask({ kind: 'first', url: urlOf('6'), behind, runs: 3 * runs })));
  }
  printTable(
    ['Runs of Q1 under way', "Q6's first state, ms", 'Ratio to alone'],
    counts.map((count, i) => [count, firsts[i], firsts[i] / firsts[0]]),
  );
  const worstMs = Math.max(...stalls.map((row) => Number(row[2])));
  printTarget('Event-loop delay at the 99th percentile, ms', worstMs, 'at most', 50);
  printTarget('First state behind a long query, to alone', firsts[1] / firsts[0], 'at most', 5);
  clients.disconnect();
  server.close().closeAllConnections();
}
