import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, test } from '@jest/globals';
import { readParquet, writeArrow } from 'ballpark';
import ts from 'typescript';
import { sqlString, useWorkspace } from './sources/support.js';
import { EXAMPLES } from './support/examples.js';
import { ROOT } from './support/program.js';

const workspace = await useWorkspace();
const FLIGHTS = `FROM ${sqlString(join(ROOT, 'node_modules/vega-datasets/data/flights-3m.parquet'))} LIMIT 20000`;
const SALES = `SELECT 1 AS id, DATE '2024-01-02' AS day, 'x' AS note, 2.5 AS price, 3 AS amount`;

/** The files that the examples name. */
const FILES = {
  'flights.parquet': FLIGHTS,
  'flights/1.parquet': FLIGHTS,
  'flights.csv': FLIGHTS,
  'flights/1.csv': FLIGHTS,
  'orders/1.jsonl': `SELECT 'ann' AS user, 2.5 AS price`,
  'shops.parquet': `SELECT 1 AS shop, 'Oslo' AS city`,
  'sales.parquet': SALES,
  'sales/2023.parquet': SALES,
  'sales/2024/1.parquet': SALES,
  'sales/year=2024/region=east/1.parquet': SALES,
};
for (const [name, query] of Object.entries(FILES)) {
  mkdirSync(dirname(workspace.path(name)), { recursive: true });
  await workspace.query(`COPY (${query}) TO ${sqlString(workspace.path(name))}`);
}
workspace.write('orders.csv', 'day;total;phone\n03/04/2021;1,50;0047\n');
await writeArrow(readParquet(workspace.path('flights.parquet')), workspace.path('flights.feather'));
symlinkSync(join(ROOT, 'node_modules'), workspace.path('node_modules'));

const server = createServer(({ url = '' }, response) =>
  response.end(readFileSync(workspace.path(basename(url)))),
);
await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

// Within the package, where 'ballpark' is the built package itself.
const modules = mkdtempSync(join(ROOT, 'build/examples-'));
afterAll(() => {
  server.close();
  rmSync(modules, { recursive: true });
});

const PRELUDE = `globalThis.flights = (await import('ballpark')).readParquet('flights.parquet');`;
// For an example that leaves a server or a timer running.
const ENDING = 'setTimeout(() => process.exit(), 2000).unref();';
const COMPILING = {
  module: ts.ModuleKind.ESNext,
  target: ts.ScriptTarget.ES2022,
  jsx: ts.JsxEmit.ReactJSX,
};

/** Many examples only define a query, which shows no fault until it is subscribed to. */
function subscribingTo(code: string): string {
  const names = [...code.matchAll(/^const (\w+)/gm)].map(([, name]) => name);
  return `[${names}].filter((await import('rxjs')).isObservable).forEach((edf) => edf.subscribe());`;
}

test.each(EXAMPLES.filter(({ needsPage }) => !needsPage))(
  'the example at $page:$line runs',
  async ({ page, line, code, extension }) => {
    const local = code.replaceAll('https://data.example.com', origin);
    expect(local).not.toMatch(/https?:\/\/(?!127\.0\.0\.1)/);
    const { outputText } = ts.transpileModule(local, {
      compilerOptions: COMPILING,
      fileName: `a.${extension}`,
    });
    const path = join(modules, `${basename(page)}-${line}.mjs`);
    writeFileSync(path, `${PRELUDE}${outputText}${subscribingTo(code)}${ENDING}`);
    const { stderr } = await promisify(execFile)(process.execPath, [path], {
      cwd: workspace.path(),
      maxBuffer: Infinity,
    });
    expect(stderr).toBe('');
  },
);
