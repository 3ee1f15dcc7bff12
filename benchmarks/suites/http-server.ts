// A process of its own, so that serving takes no time from the thread that is measured.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { delayedBy, startFileServer } from '../../test/support/file-server.js';

/** Sets the latency, and starts the counts anew. */
export interface Order {
  readonly path: string;
  readonly latencyMs: number;
}

/** The counts are those since the last order. */
export interface Receipt {
  readonly url: string;
  readonly requests: number;
  readonly bytes: number;
}

const server = await startFileServer();
const prompt = server.fault;
const urls = new Map<string, string>();

process.on('message', ({ path, latencyMs }: Order) => {
  const url = urls.get(path) ?? server.put(basename(path), readFileSync(path));
  urls.set(path, url);
  const receipt: Receipt = { url, requests: server.calls.length, bytes: server.counts.bytes };
  server.calls.length = server.counts.bytes = 0;
  server.fault = latencyMs > 0 ? delayedBy(latencyMs) : prompt;
  process.send?.(receipt);
});
process.on('disconnect', () => void server.close());
process.send?.('ready');
