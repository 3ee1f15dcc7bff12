import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  aggregate,
  col,
  readCsv,
  readParquet,
  rowCount,
  untilError,
  withOptions,
  workerPool,
  type Edf,
} from 'ballpark';
import { finerFlights, flightsAs, PUBLISHED_FLIGHTS } from '../accuracy/flights.js';
import { differenceBetween } from '../support/compare.js';
import { median, timeEdf } from '../support/measure.js';
import { printTable, printTarget, type Cell } from '../support/report.js';
import { PIPELINES } from '../tpch/pipelines/index.js';
import { tablesOf, tpchFiles } from '../tpch/tables.js';
import type { Order, Receipt } from './http-server.js';
import { THREADS, WARM_UP_RUNS, type Settings } from './settings.js';

interface Case {
  readonly name: string;
  readonly path: string;
  query(input: string): Edf;
}

const ERROR = 0.01;
const LATENCY_MS = 20;
// Time for the server to see the requests that were under way when a query stopped.
const SETTLING_MS = 50;

async function casesFor(scale: number): Promise<Case[]> {
  const files = await tpchFiles(scale);
  const csv = await flightsAs('flights.csv', 'FORMAT csv');
  const tpch = (query: number): Case => ({
    name: `lineitem, Q${query}`,
    path: files.lineitem,
    query: (input) => PIPELINES[query]({ ...tablesOf(files), lineitem: readParquet(input) }, scale),
  });
  const flights = (name: string, path: string, read: (input: string) => Edf): Case => ({
    name: `${name}, mean distance`,
    path,
    query: (input) => read(input).pipe(aggregate({ distance: col('distance').avg() })),
  });
  return [
    {
      name: 'lineitem, total price',
      path: files.lineitem,
      query: (input) => readParquet(input).pipe(aggregate({ total: col('l_extendedprice').sum() })),
    },
    tpch(6),
    tpch(1),
    flights('flights in 11 row groups', PUBLISHED_FLIGHTS, readParquet),
    flights('flights in 98 row groups', await finerFlights(), readParquet),
    // The flights are sorted by time, and the mean distance drifts with it. Their number does not.
    flights('flights as CSV', csv, readCsv),
    {
      name: 'flights as CSV, count',
      path: csv,
      query: (input) => readCsv(input).pipe(aggregate({ flights: rowCount() })),
    },
  ];
}

async function ask(server: ChildProcess, order: Order): Promise<Receipt> {
  server.send(order);
  return (await once(server, 'message'))[0] as Receipt;
}

/** What a query fetches, counting all that was asked for ahead of its stop. */
async function trafficOf(
  server: ChildProcess,
  path: string,
  query: (url: string) => Edf,
): Promise<{ percent: number; requests: number }> {
  const order = { path, latencyMs: 0 };
  await timeEdf(query((await ask(server, order)).url));
  await sleep(SETTLING_MS);
  const { bytes, requests } = await ask(server, order);
  return { percent: (100 * bytes) / statSync(path).size, requests };
}

/** The share of a file that an estimate fetches, and the time of the exact answer from a far server. */
export async function http({ scale, runs }: Settings): Promise<void> {
  const cases = await casesFor(scale);
  const server = fork(new URL('./http-server.ts', import.meta.url));
  const scheduler = workerPool({ size: THREADS });
  const [shares, times]: Cell[][][] = [[], []];
  try {
    await once(server, 'message');
    for (const { name, path, query } of cases) {
      const exact = (input: string, seed?: number): Edf =>
        query(input).pipe(withOptions({ scheduler, seed }));
      const whole = await trafficOf(server, path, exact);
      const early = [];
      for (let seed = 0; seed < runs; seed++)
        early.push(
          await trafficOf(server, path, (url) => exact(url, seed).pipe(untilError(ERROR))),
        );
      const percents = early.map(({ percent }) => percent);
      shares.push([
        name,
        statSync(path).size / 1e6,
        median(percents),
        Math.max(...percents),
        median(early.map(({ requests }) => requests)),
        whole.percent,
        whole.requests,
      ]);

      const { url } = await ask(server, { path, latencyMs: LATENCY_MS });
      const [first, remote, local]: number[][] = [[], [], []];
      for (let run = -WARM_UP_RUNS; run < runs; run++) {
        const [far, near] = [await timeEdf(exact(url)), await timeEdf(exact(path))];
        const difference = differenceBetween(far.final.rows(), near.final.rows(), {
          ordered: true,
        });
        if (difference) throw new Error(`${name} differs over HTTP: ${difference}`);
        if (run < 0) continue;
        first.push(far.firstMs);
        remote.push(far.finalMs);
        local.push(near.finalMs);
      }
      times.push([
        name,
        median(first),
        median(remote),
        median(local),
        median(remote) / median(local),
      ]);
    }
  } finally {
    server.disconnect();
  }

  console.log(`Fetched over loopback by untilError(${ERROR}), over ${runs} seeds\n`);
  printTable(
    ['Query', 'File, MB', 'Median, %', 'Most, %', 'Requests', 'Exact, %', 'Exact, requests'],
    shares,
  );
  console.log(`With ${LATENCY_MS} ms of latency, ${THREADS} threads, median of ${runs} runs\n`);
  printTable(['Query', 'First rows, ms', 'Exact, ms', 'Local, ms', 'Exact / local'], times);
  printTarget('Percent of lineitem for its total price', shares[0][2] as number, 'at most', 10);
}
