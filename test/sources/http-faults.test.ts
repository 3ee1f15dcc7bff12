import { readFileSync } from 'node:fs';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from '@jest/globals';
import { writeHead, type Fault, type Reply } from '../support/file-server.js';
import {
  afterOpening,
  OPENING_CALLS,
  sampleIn,
  totalsOf,
  until,
  useServers,
  withHeaders,
} from './http-support.js';
import { expectRows, failureOf, rowsOf, useSchedulers, useWorkspace } from './support.js';

const workspace = await useWorkspace();
const serve = useServers();
const { bytes, totals } = await sampleIn(workspace);
const other = await sampleIn(workspace, 'other', 2);
const gzipped = gzipSync(bytes, { level: 1 });
const brotli = brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 0 } });

const whole = (reply: Reply, body = bytes, headers: Reply['headers'] = {}): Reply =>
  withHeaders({ ...reply, status: 200, body }, { 'content-range': undefined, ...headers });
const ifRanged =
  (fault: Fault): Fault =>
  (reply, call, response) =>
    call.headers.range ? fault(reply, call, response) : reply;
const at =
  (indexes: number[], fault: Fault): Fault =>
  (reply, call, response) =>
    indexes.includes(call.index) ? fault(reply, call, response) : reply;
const half = ({ body }: Required<Reply>): Uint8Array => body.subarray(0, body.length >> 1);

const cutShort: Fault = (reply, _, response) => {
  writeHead(response, reply);
  response.write(half(reply), () => response.destroy());
};
const reset: Fault = (_reply, _call, response) => void response.socket?.resetAndDestroy();
const silent: Fault = () => undefined;
const stallsInBody: Fault = (reply, _, response) => {
  writeHead(response, reply);
  response.write(half(reply));
};

const NO_RANGES: Record<string, Fault> = {
  'ignores Range': (reply) => whole(reply),
  'states no length either': (reply) => whole(reply, bytes, { 'content-length': undefined }),
  'gzips whatever it is asked': (reply) => whole(reply, gzipped, { 'content-encoding': 'gzip' }),
  'uses Brotli': (reply) => whole(reply, brotli, { 'content-encoding': 'br' }),
  'sends ranges of the gzipped bytes': (reply, { headers }) =>
    headers.range
      ? {
          status: 206,
          body: gzipped.subarray(0, 16384),
          headers: {
            'content-encoding': 'gzip',
            'content-range': `bytes 0-16383/${gzipped.length}`,
          },
        }
      : whole(reply, gzipped, { 'content-encoding': 'gzip' }),
  'leaves out Content-Range': (reply) => withHeaders(reply, { 'content-range': undefined }),
  'sends a range with the status 200': (reply) => ({ ...reply, status: 200 }),
  'does so without Content-Range': (reply) => whole(reply, reply.body),
  'does not know the total': ifRanged((reply) =>
    withHeaders(reply, { 'content-range': 'bytes 0-16383/*' }),
  ),
  'gives the range as the total': ifRanged((reply) =>
    withHeaders(reply, { 'content-range': 'bytes 0-16383/16384' }),
  ),
  'always sends the first range': ifRanged((reply) =>
    withHeaders(
      { ...reply, body: bytes.subarray(0, reply.body.length) },
      { 'content-range': `bytes 0-${reply.body.length - 1}/${bytes.length}` },
    ),
  ),
  'sends it all as the range': ifRanged((reply) => ({ ...reply, body: bytes })),
  'does so without a length': ifRanged((reply) =>
    withHeaders({ ...reply, body: bytes }, { 'content-length': undefined }),
  ),
  'refuses ranges': ifRanged(() => ({ status: 501 })),
  'stops sending ranges': afterOpening((reply) => whole(reply)),
};

// At the probe, the footer and a column.
const SETBACKS: Record<string, Fault> = {
  'a body cut short': cutShort,
  'a short body that looks whole': (reply) => ({ ...reply, body: half(reply) }),
  'a reset': reset,
  silence: silent,
  'a stall in the body': stallsInBody,
  'HTTP 429': () => ({ status: 429 }),
  'HTTP 503': () => ({ status: 503, headers: { 'retry-after': '0' } }),
};

describe.each(useSchedulers())('%s', (_, scheduler) => {
  const run = { scheduler, order: 'random' } as const;

  it.each(Object.entries(NO_RANGES))('downloads once from a server that %s', async (_, fault) => {
    const server = await serve(fault);
    expectRows(await rowsOf(totalsOf(server.put('a', bytes)), run), totals);
    expect(server.calls.filter(({ headers }) => !headers.range).length).toBeLessThanOrEqual(1);
    expect(server.calls.length).toBeLessThan(8);
  });

  it('gets over every kind of setback, at each stage', async () => {
    await Promise.all(
      Object.values(SETBACKS).map(async (fault) => {
        const server = await serve(at([0, 2, 5], fault));
        expectRows(await rowsOf(totalsOf(server.put('a', bytes), { timeoutMs: 200 }), run), totals);
        expect(server.calls.length).toBeGreaterThanOrEqual(OPENING_CALLS + 10 + 3);
      }),
    );
  });

  it.each(Object.entries(SETBACKS))('fails on %s without retries', async (_, fault) => {
    const server = await serve(afterOpening(fault));
    const url = server.put('a', bytes);
    const error = await failureOf(totalsOf(url, { retries: 0, timeoutMs: 100 }), run);
    expect(error.code).toBe('NETWORK_FAILED');
    expect(error.message).toContain(url);
    await until(() => server.counts.open === 0);
  });

  const weak = (reply: Reply): Reply =>
    withHeaders(reply, { etag: `W/${reply.headers?.etag}`, 'last-modified': undefined });
  const bare = (reply: Reply): Reply =>
    withHeaders(reply, { etag: undefined, 'last-modified': undefined });
  const CHANGES: [string, (reply: Reply) => Reply, Uint8Array | undefined][] = [
    ['If-Match', (reply) => reply, other.bytes],
    ['a weak ETag', weak, other.bytes],
    ['Last-Modified', (reply) => withHeaders(reply, { etag: undefined }), other.bytes],
    ['its size', bare, Buffer.concat([bytes, bytes])],
    ['a range beyond its end', bare, bytes.subarray(0, 3)],
    ['its absence', (reply) => reply, undefined],
  ];

  it.each(CHANGES)('sees a change by %s', async (_, dress, contents) => {
    expect(other.bytes.length).toBe(bytes.length);
    const server = await serve((reply, { index }) => {
      if (index === 4 && contents) server.put('a', contents);
      else if (index === 4) server.remove('a');
      return dress(reply);
    });
    expect((await failureOf(totalsOf(server.put('a', bytes)), run)).code).toBe('FILE_CHANGED');
  });

  it('sees a change in the download that stands in for ranges', async () => {
    const server = await serve(
      afterOpening((reply, { headers }) =>
        headers.range ? whole(reply) : whole(reply, other.bytes, { etag: '"new"' }),
      ),
    );
    expect((await failureOf(totalsOf(server.put('a', bytes)), run)).code).toBe('FILE_CHANGED');
  });
});

it.each<[string, Fault]>([
  [
    'limits the length of a range',
    (reply) => {
      const first = Number(/\d+/.exec(reply.headers['content-range'] ?? '')?.[0]);
      const body = reply.body.subarray(0, 5000);
      return withHeaders(
        { ...reply, body },
        { 'content-range': `bytes ${first}-${first + body.length - 1}/${bytes.length}` },
      );
    },
  ],
  [
    'has a meaningless Content-Encoding',
    (reply) => withHeaders(reply, { 'content-encoding': 'utf-8' }),
  ],
  [
    'has copies of several dates',
    (reply, { index }) =>
      withHeaders(reply, { 'last-modified': new Date(index * 1000).toUTCString() }),
  ],
  [
    'hangs up after the last byte',
    (reply, _, response) => {
      writeHead(response, withHeaders(reply, { 'content-length': undefined }));
      response.write(reply.body, () => response.destroy());
    },
  ],
  ['refuses HEAD', (reply, { method }) => (method === 'GET' ? reply : { status: 403 })],
])('keeps to ranges with a server that %s', async (_, fault) => {
  const server = await serve(fault);
  expectRows(await rowsOf(totalsOf(server.put('a', bytes))), totals);
  expect(server.counts.bytes).toBeLessThan(bytes.length / 3);
  for (const { headers } of server.calls) expect(headers['accept-encoding']).toBe('identity');
});

it('resumes a body where it was cut, for as long as it gets further', async () => {
  const server = await serve((reply, call, response) =>
    reply.body.length > 150_000 ? cutShort(reply, call, response) : reply,
  );
  const path = await workspace.duckDbFile(
    'one.parquet',
    'SELECT i AS amount, 0 AS kind FROM range(70000) t(i)',
    'COMPRESSION uncompressed',
  );
  const url = server.put('a', readFileSync(path));
  expectRows(await rowsOf(totalsOf(url, { retries: 1 })), [
    { kind: 0, amount: 35000 * 69999, n: 70000 },
  ]);
  expect(server.calls.length).toBeGreaterThan(OPENING_CALLS + 2);
});

it('times out on silence, and not on a long transfer', async () => {
  const server = await serve(
    at([0], async (reply, _, response) => {
      writeHead(response, reply);
      for (let i = 0; i < reply.body.length; i += 1024)
        await sleep(50, response.write(reply.body.subarray(i, i + 1024)));
      response.end();
    }),
  );
  expectRows(
    await rowsOf(totalsOf(server.put('a', bytes), { timeoutMs: 500, retries: 0 })),
    totals,
  );
});

it('backs off, and gives up after the retries', async () => {
  const server = await serve(() => ({ status: 503 }));
  const url = server.put('a', bytes);
  const { message } = await failureOf(totalsOf(url, { retries: 2 }));
  expect(message).toBe(
    `Cannot read "${url}": the server answered with HTTP 503, after 3 attempts.`,
  );
  const [first, second, third] = server.calls.map((call) => call.at);
  expect(server.calls).toHaveLength(3);
  expect(second - first).toBeGreaterThan(95);
  expect(third - second).toBeGreaterThan(195);
});

it('waits as long as Retry-After asks, unless that is too long', async () => {
  const busy = (wait: string): Fault =>
    at([0], () => ({ status: 429, headers: { 'retry-after': wait } }));
  const server = await serve(busy('1'));
  expectRows(await rowsOf(totalsOf(server.put('a', bytes))), totals);
  expect(server.calls[1].at - server.calls[0].at).toBeGreaterThan(1000);

  const closed = await serve(busy(new Date(Date.now() + 3_600_000).toUTCString()));
  expect((await failureOf(totalsOf(closed.put('a', bytes)))).message).toMatch(
    /HTTP 429, and asked for a wait of 3\d{3} s/,
  );
});

const page = Buffer.from('\n<!DOCTYPE html><title>Sign in</title>');

it.each<[string, Fault, string, RegExp]>([
  ['404', () => ({ status: 404 }), 'FILE_NOT_FOUND', /^There is no file "http.*HTTP 404/],
  ['401', () => ({ status: 401 }), 'FILE_UNREADABLE', /denied \(HTTP 401\).*Authorization header/],
  ['403 during the run', afterOpening(() => ({ status: 403 })), 'FILE_UNREADABLE', /expired/],
  ['400', () => ({ status: 400 }), 'FILE_UNREADABLE', /HTTP 400/],
  ['a redirect to nowhere', () => ({ status: 302 }), 'FILE_UNREADABLE', /HTTP 302/],
  [
    'a loop',
    () => ({ status: 302, headers: { location: '/a' } }),
    'NETWORK_FAILED',
    /more than 10/,
  ],
  [
    'a redirect to a file',
    () => ({ status: 302, headers: { location: `file://${other.path}` } }),
    'NETWORK_FAILED',
    /no HTTP\(S\) URL/,
  ],
  [
    'a login page',
    () => ({ status: 200, body: page, headers: { 'content-type': 'text/html' } }),
    'INVALID_FILE',
    /web page/,
  ],
  ['zstd', (reply) => whole(reply, bytes, { 'content-encoding': 'zstd' }), 'UNSUPPORTED', /zstd/],
  [
    'half of a gzipped body',
    (reply) => whole(reply, gzipped.subarray(0, 9999), { 'content-encoding': 'gzip' }),
    'NETWORK_FAILED',
    /valid gzip/,
  ],
  [
    'a gzipped body that is cut',
    (reply, call, response) =>
      cutShort(
        whole(reply, gzipped, { 'content-encoding': 'gzip' }) as Required<Reply>,
        call,
        response,
      ),
    'NETWORK_FAILED',
    /connection was cut/,
  ],
])('explains %s', async (_, fault, code, message) => {
  const server = await serve(fault);
  const error = await failureOf(totalsOf(server.put('a', bytes), { retries: 0 }));
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
});

it('explains an empty object, and a server that does not speak TLS', async () => {
  const server = await serve();
  const url = server.put('a', new Uint8Array(0));
  expect((await failureOf(totalsOf(url))).message).toContain('is empty');
  expect((await failureOf(totalsOf(url.replace('http', 'https')))).message).toContain(
    'no secure connection',
  );
});

it.each(['ignores Range', 'states no length either', 'gzips whatever it is asked'])(
  'bounds the download from a server that %s',
  async (name) => {
    const server = await serve(NO_RANGES[name]);
    const options = { maxDownloadBytes: bytes.length - 1 };
    expect((await failureOf(totalsOf(server.put('a', bytes), options))).message).toContain(
      'maxDownloadBytes',
    );
  },
);
