import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import * as inNode from 'ballpark';
import express from 'express';
import type { Page } from 'playwright-core';
import { createServer } from 'vite';
import { expectRows, useWorkspace, type Row } from '../test/sources/support.js';
import { ask, installApp, visit, type Question, type Visit } from './library-support.js';
import { buildApp, ISOLATED, launchChromium, listen, serve, type Site } from './support.js';

// The image is the page's own icon.
const POLICY =
  "default-src 'none'; script-src 'self' 'unsafe-eval'; connect-src 'self'; img-src data:";
const SALES = `SELECT i::INT AS id, 'shop é' || i % 7 AS shop, 'note ' || i AS note,
  nullif(i * 7919 % 1000, 3) / 8 AS amount FROM range(60000) AS rows(i)`;
const BY_SHOP = `SELECT shop, count(*)::INT AS sales, sum(amount) AS total, max(note) AS note
  FROM t GROUP BY shop ORDER BY shop`;
const CODECS = ['uncompressed', 'snappy', 'gzip', 'zstd', 'lz4'];

const data = await useWorkspace();
const root = installApp();
const browser = await launchChromium();
const sites: Site[] = [];
let byShop: Row[];

async function open(headers: Record<string, string> = {}): Promise<Visit> {
  const site = await serve([join(root, 'out'), data.path()], headers);
  sites.push(site);
  // Their workers would take memory and time from the tests that follow.
  await Promise.all(browser.contexts().map((context) => context.close()));
  return visit(browser, site.url);
}

async function expectAnswer(page: Page, question: Question, expected?: Row[]): Promise<void> {
  const answer = await ask(page, question);
  expect(answer).toEqual({ rows: expect.anything() });
  expected ??= await data.query(`WITH t AS (${SALES}) ${question.text}`);
  expectRows((answer as { rows: Row[] }).rows, expected);
}

const parquet = (from: string, text = BY_SHOP): Question => ({ reader: 'readParquet', from, text });
const failure = (code: string, words: string): Record<string, unknown> => ({
  code,
  message: expect.stringContaining(words),
});

beforeAll(async () => {
  const copy = (name: string, options: string, select = SALES): Promise<unknown> =>
    data.query(`COPY (${select}) TO '${data.path(name)}' (${options})`);
  for (const codec of [...CODECS, 'brotli'])
    await copy(`${codec}.parquet`, `COMPRESSION ${codec}, ROW_GROUP_SIZE 10000`);
  await copy('nested.parquet', 'COMPRESSION gzip', `SELECT id, [id, 1] AS pair FROM (${SALES})`);
  await copy('sales.csv', 'FORMAT csv');
  await copy('sales.jsonl', 'FORMAT json');
  await inNode.writeArrow(
    inNode.readParquet(data.path('snappy.parquet')),
    data.path('sales.arrow'),
  );
  const csv = readFileSync(data.path('sales.csv'));
  const members = [csv.subarray(0, 1000), csv.subarray(0, 0), csv.subarray(1000)];
  const packed = Buffer.concat(members.map((member) => gzipSync(member)));
  data.write('sales.csv.gz', packed);
  data.write('cut.csv.gz', packed.subarray(0, -100));
  data.write('double.js', 'export default ({ numRows }) => ({ n: [2 * numRows] });');
  data.write(
    'faults.js',
    `const counted = (fault) => ({ numRows }) => (fault(), { n: [numRows] });
    export const harmless = counted(() => {});
    export const closes = counted(() => close());
    export const rejects = counted(() => Promise.reject(new Error('unheard')));
    export const throwsLater = counted(() => setTimeout(() => { throw new Error('late'); }));`,
  );
  byShop = await data.query(`WITH t AS (${SALES}) ${BY_SHOP}`);
  await buildApp(root, join(root, 'out'), { logLevel: 'error' });
});

afterAll(async () => {
  await browser.close();
  await Promise.all(sites.map((site) => site.close()));
  rmSync(root, { recursive: true });
});

describe.each([
  ['with shared memory', ISOLATED],
  ['without shared memory', {}],
])('a production build %s, under the documented policy', (_, isolation) => {
  let page: Page;
  let errors: string[];
  beforeAll(async () => {
    ({ page, errors } = await open({ ...isolation, 'Content-Security-Policy': POLICY }));
  });

  it('has the exports that Node has', async () => {
    expect(await page.evaluate(() => Object.keys(ballpark).sort())).toEqual(
      Object.keys(inNode).sort(),
    );
    expect(await page.evaluate(() => 'SharedArrayBuffer' in globalThis)).toBe(
      isolation === ISOLATED,
    );
  });

  it.each(CODECS)('reads %s Parquet from a relative URL', (codec) =>
    expectAnswer(page, parquet(`${codec}.parquet`), byShop),
  );

  it.each([
    ['readParquet', 'gzip.parquet'],
    ['readCsv', 'sales.csv'],
    ['readCsv', 'sales.csv.gz'],
    ['readJson', 'sales.jsonl'],
    ['readArrow', 'sales.arrow'],
  ] as const)('runs %s on %s as a File on workers, and as a URL inline', async (reader, name) => {
    await page.setInputFiles('input', data.path(name));
    await expectAnswer(page, { reader, text: BY_SHOP }, byShop);
    await expectAnswer(page, { reader, from: `/${name}`, text: BY_SHOP, isInline: true }, byShop);
  });

  it('joins on text, and matches regular expressions', () => {
    const text = `SELECT regexp_extract(a.note, '(\\d)$', 1) AS digit, max(b.shop || a.note) AS last
      FROM t a JOIN t b ON a.note = b.note WHERE b.shop ~ '.*[1-3]' GROUP BY 1 ORDER BY 1`;
    return expectAnswer(page, parquet('snappy.parquet', text));
  });

  it('reads nested columns, and row groups in pieces', async () => {
    const total = await page.evaluate(async () => {
      const rows = ballpark
        .readParquet('nested.parquet')
        .pipe(ballpark.withOptions({ partitionRows: 25_000 }));
      const all = (await ballpark.finalState(rows)).rows() as { id: number; pair: number[] }[];
      return all.filter(({ id, pair }) => pair[0] === id && pair[1] === 1).length;
    });
    expect(total).toBe(60_000);
  });

  it('gives estimates on the default pool, and a table of Arrow', async () => {
    const { states, sum } = await page.evaluate(async () => {
      const { aggregate, col, finalState, fromArrow, readParquet, withOptions } = ballpark;
      const query = readParquet('snappy.parquet').pipe(aggregate({ sum: col('amount').sum() }));
      const all = await rxjs.lastValueFrom(query.pipe(withOptions({ pace: 0 }), rxjs.toArray()));
      const again = await finalState(fromArrow(all[all.length - 1].toArrow()));
      return { states: all.map(({ isFinal }) => isFinal), sum: again.rows()[0].sum };
    });
    expect([states[0], states.at(-1)]).toEqual([false, true]);
    expect(sum).toBe(byShop.reduce((all, { total }) => all + Number(total), 0));
    expect(page.workers().length).toBeGreaterThan(0);
  });

  it('maps partitions with a module on its workers', async () => {
    const rows = await page.evaluate(async () => {
      const { aggregate, col, finalState, mapPartitions, readParquet } = ballpark;
      const query = readParquet('lz4.parquet').pipe(
        mapPartitions({ module: new URL('double.js', location.href) }, { types: { n: 'int32' } }),
        aggregate({ n: col('n').sum() }),
      );
      return (await finalState(query)).rows();
    });
    expect(Number(rows[0].n)).toBe(120_000);
  });

  it('aggregates events', async () => {
    const rows = await page.evaluate(async () => {
      const { aggregate, col, finalState, fromEvents } = ballpark;
      const ticks = rxjs.interval(1).pipe(
        rxjs.take(20),
        rxjs.map((n) => ({ n })),
      );
      return (await finalState(fromEvents(ticks).pipe(aggregate({ n: col('n').max() })))).rows();
    });
    expect(rows).toEqual([{ n: 19 }]);
  });

  it('has reported no error', () => expect(errors).toEqual([]));
});

describe('a page', () => {
  it('keeps one pool through a change of format, and closes it', async () => {
    const { page } = await open();
    const counts = await page.evaluate(async () => {
      const { finalState, readCsv, readParquet, withOptions, workerPool } = ballpark;
      const scheduler = workerPool({ size: 2 });
      const edfs = [
        readParquet('snappy.parquet'),
        readCsv('sales.csv'),
        readParquet('lz4.parquet'),
      ];
      const states = await Promise.all(
        edfs.map((edf) => finalState(edf.pipe(withOptions({ scheduler })))),
      );
      await scheduler.close();
      return states.map((state) => state.rows().length);
    });
    expect(counts).toEqual([60_000, 60_000, 60_000]);
    await Promise.all(page.workers().map((worker) => worker.waitForEvent('close')));
  });

  it.each([
    ['closes', 'close() was called'],
    ['rejects', 'unheard'],
    ['throwsLater', 'late'],
  ])('fails only the query whose module %s', async (name, words) => {
    const { page, errors } = await open();
    const outcomes = await page.evaluate(async (faulty) => {
      const { aggregate, col, finalState, mapPartitions, readParquet, withOptions } = ballpark;
      const scheduler = ballpark.workerPool({ size: 1 });
      const module = new URL('faults.js', location.href);
      const count = (own: string): Promise<unknown> =>
        finalState(
          readParquet('lz4.parquet').pipe(
            mapPartitions({ module, export: own }, { types: { n: 'int32' } }),
            aggregate({ n: col('n').sum() }),
            withOptions({ scheduler }),
          ),
        ).then(
          (state) => state.rows()[0].n,
          ({ code, message }: inNode.BallparkError) => ({ code, message }),
        );
      const alone = await count(faulty);
      return [alone, ...(await Promise.all([faulty, 'harmless'].map(count)))];
    }, name);
    const failed = {
      code: expect.stringMatching(name === 'closes' ? /WORKER_FAILED/ : /FUNCTION_FAILED/),
      message: expect.stringContaining(words),
    };
    expect([outcomes, errors]).toEqual([[failed, failed, 60_000], []]);
  });

  it('loads optional parts only when they are used', async () => {
    const { page, requests } = await open();
    const parts = (): string[] => [
      ...new Set(requests.flatMap((url) => /assets\/([a-z]+2?)-/.exec(url)?.[1] ?? [])),
    ];
    await page.evaluate(async () => {
      await ballpark.finalState(ballpark.readParquet('snappy.parquet'));
    });
    expect(parts()).toEqual(['index', 'lean']);
    await ask(page, parquet('zstd.parquet'));
    expect(parts().sort()).toEqual(['index', 'lean', 'sql', 'wasm', 'zstd']);
  });

  it('names what it cannot do, and what is damaged', async () => {
    const { page } = await open();
    const cut: Question = { reader: 'readCsv', from: 'cut.csv.gz', text: BY_SHOP };
    expect(await ask(page, cut)).toEqual(failure('INVALID_FILE', 'cut short'));
    expect(await ask(page, parquet('none.parquet'))).toEqual(failure('FILE_NOT_FOUND', 'none'));
    expect(await ask(page, parquet('file:///a.parquet'))).toEqual(failure('UNSUPPORTED', 'File'));
    expect(await ask(page, parquet('brotli.parquet'))).toEqual(failure('UNSUPPORTED', 'BROTLI'));
    const code = await page.evaluate(() =>
      ballpark.writeCsv(ballpark.fromRows([{ a: 1 }]), 'a.csv').catch((error) => error.code),
    );
    expect(code).toBe('UNSUPPORTED');
  });

  it('reads an object URL', async () => {
    const { page } = await open();
    const from = await page.evaluate(() => URL.createObjectURL(new Blob(['a\n1\n5\n'])));
    const text = 'SELECT max(a)::INT AS a FROM t';
    await expectAnswer(page, { reader: 'readCsv', from, text }, [{ a: 5 }]);
  });

  it("runs in Vite's dev server, with no configuration", async () => {
    const server = { host: '127.0.0.1' };
    const vite = await createServer({ root, publicDir: data.path(), logLevel: 'error', server });
    try {
      await vite.listen();
      const { page, errors } = await visit(browser, vite.resolvedUrls!.local[0]);
      const text = "SELECT max(note) AS note FROM t WHERE shop ~ '.*3'";
      await expectAnswer(page, parquet('zstd.parquet', text));
      await expectAnswer(page, { reader: 'readCsv', from: 'sales.csv', text });
      expect(errors).toEqual([]);
      await page.close();
    } finally {
      await vite.close();
    }
  });
});

describe('a Content-Security-Policy', () => {
  it.each([
    ["script-src 'self'", 'UNSUPPORTED', "'unsafe-eval'"],
    ["script-src 'self' 'wasm-unsafe-eval'", 'UNSUPPORTED', "'unsafe-eval'"],
    ["worker-src 'none'", 'WORKER_FAILED', 'worker-src'],
    ["connect-src 'none'", 'NETWORK_FAILED', 'connect-src'],
  ])('of %s gives an error that names what it lacks', async (policy, code, words) => {
    const { page } = await open({ 'Content-Security-Policy': policy });
    const question = { ...parquet('snappy.parquet'), options: { retries: 0 } };
    expect(await ask(page, question)).toEqual(failure(code, words));
    for (const reader of ['readParquet', 'readCsv'] as const) {
      const error = await page.evaluate(async (name) => {
        const { aggregate, col, finalState, withOptions, workerPool } = ballpark;
        const query = ballpark[name](name === 'readCsv' ? 'sales.csv' : 'lz4.parquet', {
          retries: 0,
        }).pipe(aggregate({ sum: col('amount').sum() }), withOptions({ scheduler: workerPool() }));
        return finalState(query).catch(({ code, message }) => ({ code, message }));
      }, reader);
      expect(error).toEqual(failure(code, words));
    }
  });
});

describe('another origin', () => {
  const ANYONE = { 'Access-Control-Allow-Origin': '*' };
  const EXPOSING = { ...ANYONE, 'Access-Control-Expose-Headers': 'Content-Range, ETag' };
  const inRanges = { maxDownloadBytes: 0, retries: 0 };
  let page: Page;
  beforeAll(async () => void ({ page } = await open(ISOLATED)));

  /** The URL of a file there, and the methods of the requests so far. */
  async function store(headers: object, refused = 'OPTIONS'): Promise<[string, string[]]> {
    const methods: string[] = [];
    const app = express().use((request, response, next) => {
      methods.push(request.method);
      response.set(headers);
      if (request.method === refused) response.sendStatus(403);
      else if (request.method === 'OPTIONS') response.sendStatus(204);
      else if (request.path === '/moved') response.redirect('/snappy.parquet');
      else next();
    });
    const site = await listen(app.use(express.static(data.path())));
    sites.push(site);
    return [`${site.url}/snappy.parquet`, methods];
  }

  it('is read in ranges with no preflight, also through a redirect', async () => {
    const [url, methods] = await store(EXPOSING);
    for (const from of [url, new URL('moved', url).href])
      await expectAnswer(page, { ...parquet(from), options: inRanges }, byShop);
    expect([...new Set(methods)]).toEqual(['GET']);
  });

  it('is read in ranges when it hides Content-Range', async () => {
    const [url] = await store(ANYONE);
    await expectAnswer(page, { ...parquet(url), options: inRanges }, byShop);
  });

  it('is read whole when it also refuses HEAD', async () => {
    const [url] = await store(ANYONE, 'HEAD');
    await expectAnswer(page, parquet(url), byShop);
    expect(await ask(page, { ...parquet(url), options: inRanges })).toEqual(
      failure('FILE_UNREADABLE', 'Access-Control-Expose-Headers'),
    );
  });

  it('names CORS when it allows nothing, or not the headers', async () => {
    const [[closed], [plain]] = [await store({}), await store(EXPOSING)];
    const options = { ...inRanges, headers: { 'X-Key': 'secret' } };
    expect(await ask(page, { ...parquet(closed), options: inRanges })).toEqual(
      failure('NETWORK_FAILED', 'Access-Control-Allow-Origin'),
    );
    expect(await ask(page, { ...parquet(plain), options })).toEqual(
      failure('NETWORK_FAILED', 'preflight that allows range, x-key'),
    );
  });

  it("is sent the user's headers, which follow no redirect", async () => {
    const [url] = await store({ ...EXPOSING, 'Access-Control-Allow-Headers': '*' }, 'none');
    const options = { ...inRanges, headers: { 'X-Key': 'secret' } };
    await expectAnswer(page, { ...parquet(url), options }, byShop);
    expect(await ask(page, { ...parquet(new URL('moved', url).href), options })).toEqual(
      failure('NETWORK_FAILED', 'redirects'),
    );
  });
});

it("reads a service's stream, with fetchEdf and with a plain EventSource", async () => {
  const t = inNode.readParquet(data.path('snappy.parquet'));
  const edf = inNode.sql(BY_SHOP, { tables: { t } });
  const app = express().get('/sales', (_, response) => inNode.sendEdf(edf, response));
  const site = await listen(app.use(express.static(join(root, 'out'))));
  sites.push(site);
  const { page } = await visit(browser, site.url);
  const { rows, lastState } = await page.evaluate(async () => {
    const final = await ballpark.finalState(ballpark.fetchEdf('/sales'));
    const source = new EventSource('/sales');
    let lastState: unknown;
    source.addEventListener('state', ({ data }) => (lastState = JSON.parse(data)));
    await new Promise((resolve) => source.addEventListener('end', resolve));
    source.close();
    return { rows: final.rows(), lastState };
  });
  expectRows(rows, byShop);
  expect(lastState).toMatchObject({ isFinal: true, numRows: byShop.length });
});
