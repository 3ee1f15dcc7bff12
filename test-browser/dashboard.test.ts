import { spawn, type ChildProcess } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { tableFromJSON, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import type { Browser, Locator, Page } from 'playwright-core';
import { show } from '../examples/dashboard/src/cells.js';
import { sqlString, useWorkspace } from '../test/sources/support.js';
import { ROOT } from '../test/support/program.js';
import { launchChromium } from './support.js';

const FLIGHTS = join(ROOT, 'node_modules/vega-datasets/data/flights-3m.parquet');
const HOSTILE = `<img src=x onerror="document.title='run'">`;

const workspace = await useWorkspace();
await workspace.query(`CREATE VIEW flights AS FROM ${sqlString(FLIGHTS)}`);

let server: ChildProcess;
let address: string;
let browser: Browser;
let page: Page;
let flights: Locator;
let box: Locator;
const problems: string[] = [];

async function startDashboard(): Promise<string> {
  server = spawn(process.execPath, ['--import', 'tsx', 'examples/dashboard/serve.ts'], {
    cwd: ROOT,
    env: { ...process.env, NODE_ENV: undefined }, // Jest's value would give React's development build
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  for await (const line of createInterface(server.stdout!)) {
    const printed = /http:\/\/127\.0\.0\.1:\d+\//.exec(line);
    if (printed) return printed[0];
  }
  throw new Error('The dashboard ended before it gave its address.');
}

beforeAll(async () => {
  address = await startDashboard();
  browser = await launchChromium();
  page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => {
    if (!request.url().startsWith(address)) problems.push(`A request for ${request.url()}`);
  });
  flights = page.getByRole('region', { name: 'Flights' });
  box = page.getByRole('region', { name: 'SQL' });
  await page.goto(address);
});

afterEach(() => expect(problems.splice(0)).toEqual([]));

afterAll(async () => {
  server?.kill();
  await browser?.close();
});

const reaches = (part: Locator, status: string) =>
  part.getByRole('status').getByText(status).waitFor();

const readsAtLeast = (share: number) =>
  page.waitForFunction((least) => document.querySelector('progress')!.value >= least, share);

const duckDb = async (sql: string) => (await workspace.query(sql)).map((row) => Object.values(row));

const twoPlaces = (value: unknown) =>
  Number(value).toLocaleString('en-US', { maximumFractionDigits: 2 });

const errorBarsLength = () =>
  flights
    .locator('figure:has-text("weekday") .error-bars line')
    .evaluateAll((lines) => lines.reduce((sum, l) => sum + l.getBoundingClientRect().height, 0));

async function expectExactOverview(condition: string): Promise<void> {
  await reaches(flights, 'Exact');
  const late = '100 * avg((delay > 15)::int)';
  const from = `FROM flights WHERE ${condition}`;
  const [totals] = await duckDb(`SELECT count(*), sum(distance), avg(delay), ${late} ${from}`);
  expect(await flights.locator('dd').allTextContents()).toEqual(totals.map(twoPlaces));

  const charts = [
    `SELECT hour(date) || ':00', avg(delay) ${from} AND hour(date) >= 5 GROUP BY 1`,
    `SELECT strftime(date, '%a'), avg(delay) ${from} GROUP BY 1`,
    `SELECT destination, ${late} ${from} GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 8`,
  ];
  for (const [i, sql] of charts.entries()) {
    const marks = flights.locator('figure').nth(i).locator('rect[aria-label], circle[aria-label]');
    const labels = await marks.evaluateAll((all) => all.map((mark) => mark.ariaLabel));
    const expected = (await duckDb(sql)).map(([key, value]) => `${key}: ${twoPlaces(value)}`);
    expect(labels.sort()).toEqual(expected.sort());
  }
  expect(await flights.locator('.error-bars line, dd .estimate').count()).toBe(0);
}

async function ask(sql: string): Promise<void> {
  await box.getByRole('textbox').fill(sql);
  await page.keyboard.press('Control+Enter');
}

async function exactRows(): Promise<string[][]> {
  await reaches(box, 'Exact');
  return box
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
}

async function drop(name: string, text: string): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await box.locator('.drop-zone').dispatchEvent('drop', { dataTransfer });
}

describe('the charts', () => {
  test("close in on DuckDB's answers, on workers", async () => {
    await readsAtLeast(0.1);
    const early = await errorBarsLength();
    const estimates = await flights.locator('dd .estimate').allTextContents();
    expect(estimates).toContainEqual(expect.stringMatching(/^≈ \d+(\.\d)? ± \d+(\.\d)?$/));
    await readsAtLeast(0.8);
    expect(await errorBarsLength()).toBeLessThan(early / 2);
    await expectExactOverview('true');
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
    expect(page.workers().length).toBeGreaterThan(0);
  });

  test('stay estimates once stopped', async () => {
    await flights.getByRole('button', { name: 'Run again' }).press('Enter');
    await reaches(flights, 'Estimating');
    await readsAtLeast(0.1);
    await flights.getByRole('button', { name: 'Stop' }).press('Enter');
    await reaches(flights, 'Stopped: an estimate');
    const stopped = await flights.textContent();
    await page.waitForTimeout(600);
    expect(await flights.textContent()).toBe(stopped);
    expect(await flights.locator('dd .estimate').count()).toBeGreaterThanOrEqual(3);
    expect(await errorBarsLength()).toBeGreaterThan(0);
  });

  test('follow the last filters, after a stop and in mid-run', async () => {
    await flights.getByLabel('Origin').selectOption('JFK');
    await reaches(flights, 'Estimating');
    await flights.getByLabel('Slow motion').uncheck();
    await flights.getByLabel('Origin').selectOption('SFO');
    await flights.getByLabel('Distance').selectOption('1,500+ miles');
    await expectExactOverview(`origin = 'SFO' AND distance >= 1500`);
  });
});

describe('the SQL box', () => {
  test("gives DuckDB's answer", async () => {
    const sql =
      'SELECT origin, count(*), max(delay) FROM flights GROUP BY 1 ORDER BY 2 DESC LIMIT 5';
    await ask(sql);
    expect(await exactRows()).toEqual((await duckDb(sql)).map((row) => row.map(String)));
  });

  test('shows the first rows of a long answer', async () => {
    await ask('FROM flights');
    expect(await exactRows()).toHaveLength(100);
    await box.getByText('The first 100 rows').waitFor();
  });

  test('shows a mistake as text', async () => {
    await ask(`SELECT dealy, '<b>' FROM flights`);
    expect(await box.getByRole('alert').textContent()).toMatch(/Did you mean "delay".*'<b>'/s);
    expect(await box.locator('b, table').count()).toBe(0);
  });
});

describe("a user's file", () => {
  test('keeps its name, columns and values as text', async () => {
    const header = `"${HOSTILE.replaceAll('"', '""')}",__proto__`;
    await drop('<b>mine.csv', `${header}\n<b>x</b>,1\ny,5\n<b>x</b>,2\n`);
    await box.getByText('<b>mine.csv').waitFor();
    expect(await exactRows()).toEqual([
      ['<b>x</b>', '2', '1.5'],
      ['y', '1', '5'],
    ]);
    await ask('FROM my_file ORDER BY 2 DESC LIMIT 1');
    expect(await exactRows()).toEqual([['y', '5']]);
    expect(await box.locator('th').allTextContents()).toEqual([HOSTILE, '__proto__']);
    expect(await box.locator('img, b').count()).toBe(0);
  });

  test.each(['parquet', 'json', 'arrow'])('can be chosen as %s', async (format) => {
    const rows = `SELECT i AS id, 'k' || (i % 3) AS kind, i % 7 AS size FROM range(1000) t(i)`;
    const path = workspace.path(`things.${format}`);
    await workspace.query(`CREATE OR REPLACE TABLE things AS ${rows}`);
    if (format === 'arrow')
      writeFileSync(path, tableToIPC(tableFromJSON(await workspace.query(rows))));
    else await workspace.query(`COPY things TO ${sqlString(path)}`);
    await box.getByLabel('Drop your own file').setInputFiles(path);
    await box.getByText(`things.${format}`).waitFor();
    const expected = await duckDb(
      'SELECT kind, count(*), avg(size) FROM things GROUP BY 1 ORDER BY 2 DESC, 1',
    );
    expect(await exactRows()).toEqual(expected.map((row) => row.map(String)));
  });

  test('has its warnings shown', async () => {
    const path = workspace.write(
      'latin.csv',
      Buffer.from('drink,price\ncafé,2\ntea,1\n1,2,3\n', 'latin1'),
    );
    await box.getByLabel('Drop your own file').setInputFiles(path);
    await box.getByText('latin.csv is the table').waitFor();
    expect(await exactRows()).toEqual([['2', '1.5']]);
    const warnings = (await box.locator('.warning').allTextContents()).join('\n');
    expect(warnings).toMatch(/1252/);
    expect(warnings).toMatch(/line 4/);
  });

  test.each([
    ['broken.parquet', /broken\.parquet.*Parquet/],
    ['photo.png', /is not named \.parquet/],
  ])('is refused as %s', async (name, message) => {
    await drop(name, 'This is only some text.');
    expect(await box.getByRole('alert').getByText(name).textContent()).toMatch(message);
  });
});

test('the page fits a narrow, dark screen', async () => {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 320, height: 640 });
  await page.waitForFunction(() => document.querySelector('figure svg')!.clientWidth > 200);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  expect(await background()).not.toBe(light);
});

test('the server gives ranges of the flights, and none of the checkout', async () => {
  const range = await fetch(`${address}flights.parquet`, { headers: { Range: 'bytes=4-19' } });
  expect(range.status).toBe(206);
  expect(Buffer.from(await range.arrayBuffer())).toEqual(readFileSync(FLIGHTS).subarray(4, 20));
  for (const path of ['serve.ts', 'src/main.tsx', '..%2f..%2fpackage.json']) {
    expect((await fetch(address + path)).status).toBe(404);
  }
});

describe('an estimate', () => {
  const shown = (value: number, low: number, high: number, isWhole = false) =>
    Object.values(show({ value, low, high, isWhole, isExact: false })).join(' ');

  test('has only the digits that its interval supports', () => {
    expect(shown(6.66787, 5.9, 7.4)).toBe('≈ 6.7 ± 0.8');
    expect(shown(2_194_861, 2_178_000, 2_211_000, true)).toBe('≈ 2.195M ± 17K');
    expect(shown(12, 11, 13, true)).toBe('≈ 12 ± 1');
    expect(shown(6.66787, -Infinity, Infinity)).toBe('≈ 6.7 ± ?');
    expect(shown(1688, 1688, Infinity, true)).toBe('1688 or more');
  });

  test('is shown with a margin that holds its whole interval', () => {
    const parse = (text: string) => {
      const [, digits, suffix] = /^. (.*?)([KMBT]?)$/.exec(text.replaceAll(',', ''))!;
      return Number(digits) * 1000 ** (suffix ? 1 + 'KMBT'.indexOf(suffix) : 0);
    };
    const [values, sides] = [fc.integer({ min: -1e6, max: 1e6 }), fc.integer({ min: 1, max: 1e4 })];
    const scales = fc.integer({ min: -12, max: 12 }).map((power) => 10 ** power);
    const holds = fc.property(values, sides, sides, scales, (middle, below, above, scale) => {
      const [low, value, high] = [middle - below, middle, middle + above].map((n) => n * scale);
      const { text, margin } = show({ value, low, high, isWhole: false, isExact: false });
      const reach = parse(margin!) * (1 + 1e-6);
      expect(parse(text) - reach).toBeLessThanOrEqual(low);
      expect(parse(text) + reach).toBeGreaterThanOrEqual(high);
    });
    fc.assert(holds, { seed: 1, numRuns: 500 });
  });
});
