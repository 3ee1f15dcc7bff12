import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { edfResponse, fetchEdf, type Edf, type SendOptions } from 'ballpark';

const servers: Server[] = [];

export async function listen(listener: RequestListener): Promise<string> {
  const server = createServer(listener);
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export function closeServers(): void {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
}

export function roundTrip<Row extends object>(edf: Edf<Row>, options?: SendOptions): Edf<Row> {
  return fetchEdf<Row>(edfResponse(edf, options));
}

export function responseOf(body: BodyInit): Response {
  return new Response(body, { headers: { 'Content-Type': 'text/event-stream' } });
}

export function eventsIn(text: string, name: string): Record<string, unknown>[] {
  const found = text.matchAll(new RegExp(`^event: ${name}\\ndata: ([^\\n]*)`, 'gm'));
  return [...found].map((match) => JSON.parse(match[1]));
}

export async function until(condition: () => boolean): Promise<void> {
  while (!condition()) await setTimeout(2);
}
