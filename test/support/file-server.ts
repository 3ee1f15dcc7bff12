import { createHash } from 'node:crypto';
import {
  createServer,
  type IncomingHttpHeaders,
  type RequestListener,
  type ServerResponse,
} from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Reply {
  readonly status: number;
  /** In lower case. One that is undefined is left out. */
  readonly headers?: Readonly<Record<string, string | undefined>>;
  readonly body?: Uint8Array;
}

export interface Call {
  /** The number of requests before it. */
  readonly index: number;
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly at: number;
}

/** Given the reply of a faultless server. It gives another, or nothing if it sees to `response` itself. */
export type Fault = (
  reply: Required<Reply>,
  call: Call,
  response: ServerResponse,
) => Reply | void | Promise<Reply | void>;

export interface FileServer {
  readonly origin: string;
  readonly calls: Call[];
  /** Bytes of bodies, and requests that are neither answered nor closed. */
  readonly counts: { bytes: number; open: number; mostOpen: number };
  fault: Fault;
  /** Gives the file's URL. */
  put(name: string, contents: Uint8Array): string;
  remove(name: string): void;
  close(): Promise<void>;
}

interface Stored {
  readonly contents: Uint8Array;
  readonly headers: { readonly etag: string; readonly 'last-modified': string };
}

function replyTo({ headers: asked }: Call, stored: Stored | undefined): Required<Reply> {
  const body = new Uint8Array(0);
  if (!stored) return { status: 404, headers: {}, body };
  const { contents, headers } = stored;
  if ((asked['if-match'] ?? headers.etag) !== headers.etag) return { status: 412, headers, body };
  const range = /^bytes=(\d+)-(\d+)$/.exec(asked.range ?? '');
  if (!range) return { status: 200, headers, body: contents };
  const [first, last] = [Number(range[1]), Math.min(Number(range[2]), contents.length - 1)];
  if (first > last)
    return { status: 416, headers: { 'content-range': `bytes */${contents.length}` }, body };
  return {
    status: 206,
    headers: { ...headers, 'content-range': `bytes ${first}-${last}/${contents.length}` },
    body: contents.subarray(first, last + 1),
  };
}

export function writeHead(response: ServerResponse, { status, headers, body }: Reply): void {
  const all = Object.entries({ 'content-length': String(body?.length ?? 0), ...headers });
  response.writeHead(status, Object.fromEntries(all.filter(([, value]) => value !== undefined)));
}

export function delayedBy(ms: number): Fault {
  return (reply) => sleep(ms, reply);
}

/** An object store on loopback, which records what it is asked and can be made to misbehave. */
export async function startFileServer(tls?: { key: string; cert: string }): Promise<FileServer> {
  const files = new Map<string, Stored>();
  let writes = 0;
  const listener: RequestListener = async ({ method = '', url = '', headers }, response) => {
    const { calls, counts } = self;
    const call = { index: calls.length, method, url, headers, at: performance.now() };
    calls.push(call);
    counts.mostOpen = Math.max(counts.mostOpen, ++counts.open);
    response.on('close', () => counts.open--);
    const reply = await self.fault(replyTo(call, files.get(url.split('?')[0])), call, response);
    if (!reply) return;
    counts.bytes += reply.body?.length ?? 0;
    writeHead(response, reply);
    response.end(reply.body);
  };
  const server = tls ? createSecureServer(tls, listener) : createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const self: FileServer = {
    origin: `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls: [],
    counts: { bytes: 0, open: 0, mostOpen: 0 },
    fault: (reply) => reply,
    put: (name, contents) => {
      const etag = `"${createHash('md5').update(contents).digest('hex')}"`;
      const modified = new Date(Date.UTC(2024, 0, ++writes)).toUTCString();
      files.set(`/${name}`, { contents, headers: { etag, 'last-modified': modified } });
      return `${self.origin}/${name}`;
    },
    remove: (name) => void files.delete(`/${name}`),
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
  return self;
}
