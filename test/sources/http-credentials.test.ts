import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { describe, expect, it } from '@jest/globals';
import { col, explain, readParquet, select, where } from 'ballpark';
import type { Fault } from '../support/file-server.js';
import {
  afterOpening,
  sampleIn,
  totalsOf,
  useServers,
  withHeaders,
  type Options,
} from './http-support.js';
import { expectRows, failureOf, finalOf, rowsOf, useSchedulers, useWorkspace } from './support.js';

const workspace = await useWorkspace();
const serve = useServers();
const { bytes, totals } = await sampleIn(workspace);
const other = await sampleIn(workspace, 'other', 2);

const headers = { Authorization: 'Bearer SECRET', 'X-Api-Key': 'SECRET' };
const withSecrets = (url: string): string =>
  `${url.replace('//', '//SECRET:SECRET@')}?sig=SECRET#SECRET`;
const redirect =
  (location: string): Fault =>
  () => ({ status: 302, headers: { location } });

describe.each(useSchedulers())('%s', (_, scheduler) => {
  it('sends the headers and the query with each request', async () => {
    const server = await serve();
    const query = '?X-Amz-Credential=a%2Fb&X-Amz-Signature=c+d%3D';
    expectRows(
      await rowsOf(totalsOf(server.put('a', bytes) + query, { headers }), { scheduler }),
      totals,
    );
    for (const call of server.calls)
      expect(call).toMatchObject({ url: `/a${query}`, headers: { 'x-api-key': 'SECRET' } });
  });

  it.each<[string, Fault]>([
    ['a refusal that repeats them', (_, { url }) => ({ status: 403, body: Buffer.from(url) })],
    ['a missing file', () => ({ status: 404 })],
    ['a busy server', afterOpening(() => ({ status: 503 }))],
    ['a reset', afterOpening((_reply, _call, response) => void response.destroy())],
    ['a change', afterOpening(() => ({ status: 412 }))],
    [
      'a damaged page',
      afterOpening((reply) => ({ ...reply, body: new Uint8Array(reply.body.length).fill(255) })),
    ],
    ['a bad redirect', redirect('http://SECRET:SECRET@[')],
    ['a loop', redirect('/b?token=SECRET')],
    ['an answer that is not HTTP', (_, { url }, { socket }) => void socket?.end(`${url}\r\n\r\n`)],
  ])('shows no credentials after %s', async (_, fault) => {
    const server = await serve(fault);
    const url = server.put('a', bytes);
    const error = await failureOf(totalsOf(withSecrets(url), { headers, retries: 0 }), {
      scheduler,
    });
    expect(error.message).toContain(`"${url}"`);
    expect(inspect(error, { depth: null })).not.toContain('SECRET');
  });
});

it('shows none in a plan or a warning', async () => {
  const server = await serve();
  const path = await workspace.duckDbFile('wide.parquet', 'SELECT 0.5::DOUBLE AS amount');
  const urls = [server.put('a', bytes), server.put('b', readFileSync(path))];
  const table = readParquet(urls.map(withSecrets), { headers });
  for (const text of [await explain(table), (await finalOf(table)).warnings.join()]) {
    expect(text).toContain(urls[0]);
    expect(text).not.toContain('SECRET');
  }
});

it.each<[unknown, RegExp]>([
  [{ headers: 'Authorization: SECRET' }, /object of names and values/],
  [{ headers: ['Authorization: SECRET'] }, /name that HTTP does not allow/],
  [{ headers: { 'Authorization: SECRET': '' } }, /name that HTTP does not allow/],
  [{ headers: { key: 'SECRET\r\nother: 1' } }, /"key" holds a character/],
  [{ headers: { key: undefined } }, /"key" must be a string, and is undefined/],
  [{ headers: { Range: 'bytes=0-1' } }, /cannot be set/],
  [{ timeoutMs: 0 }, /timeoutMs must be/],
  [{ retries: -1 }, /retries must be/],
  [{ timeout: 5 }, /Did you mean "timeoutMs"/],
])('refuses the options %j before any request', async (options, message) => {
  const server = await serve();
  const error = await failureOf(readParquet(server.put('a', bytes), options as Options));
  expect([error.code, error.message]).toEqual(['INVALID_ARGUMENT', expect.stringMatching(message)]);
  expect(inspect(error)).not.toContain('SECRET');
  expect(server.calls).toEqual([]);
});

it.each([
  ['https://user:SECRET/x@/a', 'INVALID_ARGUMENT', /malformed/],
  ['s3://key:SECRET@bucket/a.parquet', 'UNSUPPORTED', /presigned/],
  ['gs://bucket/a.parquet?SECRET', 'UNSUPPORTED', /presigned/],
  ['ftp://user:SECRET@host/a', 'UNSUPPORTED', /http or https/],
  ['bucket/a.parquet?sig=SECRET', 'FILE_NOT_FOUND', /start with https/],
  ['user:SECRET@host/a', 'FILE_NOT_FOUND', /start with https/],
])('refuses %s without repeating it', async (url, code, message) => {
  const error = await failureOf(readParquet(url));
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  expect(inspect(error)).not.toContain('SECRET');
});

it("uses a URL's user and password for Basic authentication, and takes Headers", async () => {
  const server = await serve();
  const url = new URL(server.put('a', bytes).replace('//', '//zoë:p%40ss%@'));
  expectRows(await rowsOf(totalsOf(url, { headers: new Headers({ 'X-A': 'b' }) })), totals);
  const authorization = `Basic ${Buffer.from('zoë:p@ss%').toString('base64')}`;
  for (const call of server.calls)
    expect(call.headers).toMatchObject({ authorization, 'x-a': 'b' });
});

it('keeps credentials over a redirect within the origin', async () => {
  const server = await serve((reply, { url }) =>
    url === '/old'
      ? { status: 301, headers: { location: Buffer.from('é').toString('latin1') } }
      : reply,
  );
  server.put('%c3%a9', bytes);
  expectRows(await rowsOf(totalsOf(`${server.origin}/old`, { headers })), totals);
  for (const call of server.calls) expect(call.headers.authorization).toBe('Bearer SECRET');
});

it('sends none to another origin, and follows the redirect again only when it has expired', async () => {
  const store = await serve((reply, { index, url }) =>
    index > 5 && url.endsWith('=0') ? { status: 403 } : reply,
  );
  const stored = store.put('a', bytes);
  const front = await serve((_, { index }) => ({
    status: 307,
    headers: { location: `${stored}?ticket=${index}` },
  }));
  expectRows(await rowsOf(totalsOf(withSecrets(`${front.origin}/a`), { headers })), totals);
  expect(JSON.stringify(store.calls)).not.toMatch(/SECRET|authorization/);
  expect(front.calls.length).toBeGreaterThan(1);
  expect(front.calls.length).toBeLessThan(store.calls.length - 6);

  store.fault = () => ({ status: 401 });
  expect((await failureOf(totalsOf(`${front.origin}/a`, { headers }))).message).toContain(
    'another origin',
  );
});

it('serves no run from what another has read, even if the tags are the same', async () => {
  const server = await serve((reply) =>
    withHeaders(reply, { etag: 'W/"1"', 'last-modified': undefined }),
  );
  const greatest = async (): Promise<unknown> =>
    rowsOf(
      readParquet(`${server.origin}/a`).pipe(where(col('amount').gt(40957)), select('amount')),
    );
  server.put('a', bytes);
  expect(await greatest()).toEqual([]);
  server.put('a', other.bytes);
  expect(await greatest()).toEqual([{ amount: 40958 }]);
});
