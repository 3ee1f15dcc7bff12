// A service that streams an estimate, and its client: npx tsx examples/service.ts
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { aggregate, col, fetchEdf, readParquet, sendEdf, where } from 'ballpark';

const flights = readParquet('node_modules/vega-datasets/data/flights-3m.parquet');

const server = createServer((request, response) => {
  const origin = request.url?.slice(1) ?? '';
  const delay = flights.pipe(
    where(col('origin').eq(origin)),
    aggregate({ delay: col('delay').avg() }),
  );
  void sendEdf(delay, response);
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const { port } = server.address() as AddressInfo;

await fetchEdf<{ delay: number }>(`http://127.0.0.1:${port}/SFO`).forEach((state) => {
  const [[{ delay }], [intervals]] = [state.rows(), state.intervals()];
  console.log(JSON.stringify({ isFinal: state.isFinal, delay, interval: intervals.delay }));
});
server.close();
