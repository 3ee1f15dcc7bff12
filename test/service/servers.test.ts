import { once } from 'node:events';
import { get, type IncomingMessage, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { createGzip } from 'node:zlib';
import express from 'express';
import { concat, defer, finalize, firstValueFrom, NEVER, of, Subject } from 'rxjs';
import {
  aggregate,
  col,
  edfResponse,
  fetchEdf,
  finalState,
  fromRows,
  sendEdf,
  withOptions,
  type State,
} from 'ballpark';
import { sales } from '../support/sales.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { errorOf, finalRows, statesOf, turns } from '../support/states.js';
import { closeServers, eventsIn, listen, responseOf, until } from './support.js';

afterEach(closeServers);

const total = sales().pipe(aggregate({ sum: col('amount').sum() }));

test('Express streams to a request with options, once for each subscription', async () => {
  const bodies: unknown[] = [];
  const app = express().post('/total', express.text(), (request, response) => {
    bodies.push(request.body);
    return sendEdf(total, response);
  });
  const url = `${await listen(app)}/total`;
  const init = { method: 'POST', body: 'hello' };
  const [byUrl, byRequest] = [fetchEdf(url, init), fetchEdf(new Request(url, init))];
  for (const edf of [byUrl, byUrl, byRequest, byRequest])
    expect(await finalRows(edf)).toEqual(await finalRows(total));
  expect(bodies).toEqual(Array(4).fill('hello'));
});

test('a HEAD request gets the headers, and runs nothing', async () => {
  let runs = 0;
  const edf = defer(() => (runs++, total));
  const url = await listen((_, response) => sendEdf(edf, response));
  const { headers } = await fetch(url, { method: 'HEAD' });
  expect(headers.get('cache-control')).toContain('no-transform');
  expect([headers.get('x-accel-buffering'), runs]).toEqual(['no', 0]);
});

test('a state gets through middleware that compresses', async () => {
  const edf = concat(total, NEVER);
  const url = await listen((_, response) => {
    const gzip = createGzip();
    const write = response.write.bind(response);
    gzip.on('data', (bytes) => write(bytes));
    response.setHeader('Content-Encoding', 'gzip');
    Object.assign(response, { write: gzip.write.bind(gzip), flush: () => gzip.flush() });
    void sendEdf(edf, response);
  });
  expect(await finalRows(fetchEdf(url))).toEqual(await finalRows(total));
});

test('a silent edf sends heartbeats', async () => {
  const reader = edfResponse(NEVER, { heartbeatMs: 1 }).body!.getReader();
  const next = async () => new TextDecoder().decode((await reader.read()).value);
  expect([await next(), await next(), await next()].slice(1)).toEqual([':\n\n', ':\n\n']);
  await reader.cancel();
});

test.each(['node', 'web'])('a disconnect cancels the work (%s)', async (kind) => {
  const scheduler = spyScheduler();
  let isOver = false;
  const edf = sales(5000).pipe(
    withOptions({ scheduler }),
    finalize(() => (isOver = true)),
  );
  const url = await listen((_, response) => sendEdf(edf, response));
  await firstValueFrom(fetchEdf(kind === 'node' ? url : edfResponse(edf)));
  await until(() => isOver);
  expect(scheduler.tasks.open).toBe(0);
  expect(scheduler.tasks.started).toBeLessThan(5000);
});

test('nothing runs for a client that has left already', async () => {
  let [runs, isDone] = [0, false];
  const abort = new AbortController();
  const url = await listen(async (_, response) => {
    abort.abort(new Error('enough'));
    await once(response, 'close');
    await sendEdf(
      defer(() => (runs++, total)),
      response,
    );
    isDone = true;
  });
  expect(await errorOf(fetchEdf(url, { signal: abort.signal }))).toBe(abort.signal.reason);
  await until(() => isDone);
  expect(runs).toBe(0);
});

test('a slow client skips states, nothing piles up, and it gets the final one', async () => {
  const rows = Array.from({ length: 2000 }, (_, id) => ({ id, text: 'x'.repeat(1000) }));
  const runs = await Promise.all([0, 1].map(() => statesOf(fromRows(rows))));
  const states = new Subject<State<object>>();
  let served: ServerResponse | undefined;
  const url = await listen((_, response) => sendEdf(states, (served = response)));
  const [response] = (await once(get(url), 'response')) as [IncomingMessage];
  for (let i = 0; i < 200; i++) {
    states.next(runs[i % 2].at(-1)!);
    await turns(10);
    expect(served!.writableLength).toBeLessThan(500_000);
  }
  states.next(await finalState(total));
  states.complete();
  const body = await text(response);
  expect(eventsIn(body, 'state').length).toBeLessThan(20);
  const last = (await statesOf(fetchEdf(responseOf(body)))).at(-1)!;
  expect([last.isFinal, last.rows()]).toEqual([true, await finalRows(total)]);
});

test.each(['node', 'web'])("the server's signal cuts the stream (%s)", async (kind) => {
  const abort = new AbortController();
  const edf = concat(of(await firstValueFrom(total)), NEVER);
  const url = await listen((_, response) => sendEdf(edf, response, { signal: abort.signal }));
  const remote = fetchEdf(kind === 'node' ? url : edfResponse(edf, { signal: abort.signal }));
  await expect(remote.forEach(() => abort.abort())).rejects.toMatchObject({
    code: 'NETWORK_FAILED',
  });
});

test('a refusal or another kind of answer is an error that keeps the query secret', async () => {
  const url = await listen(express().get('/page', (_, response) => void response.send('<p>')));
  expect(await errorOf(fetchEdf(`${url}/none?key=secret`))).toMatchObject({
    code: 'NETWORK_FAILED',
    message: `Got status 404 from "${url}/none".`,
  });
  expect(await errorOf(fetchEdf(`${url}/page`))).toMatchObject({ code: 'INVALID_FILE' });
  for (const location of ['no url', null, 5])
    expect(await errorOf(fetchEdf(location as string))).toMatchObject({ code: 'INVALID_ARGUMENT' });
});

test.each([null, 5, { signal: {} }])('the client refuses the options %j', async (init) => {
  const edf = fetchEdf(edfResponse(total), init as RequestInit);
  expect(await errorOf(edf)).toMatchObject({ code: 'INVALID_ARGUMENT' });
});
