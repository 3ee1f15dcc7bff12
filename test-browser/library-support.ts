import { cpSync, mkdirSync, mkdtempSync, realpathSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type * as Ballpark from 'ballpark';
import type { Browser, Page } from 'playwright-core';
import type * as Rxjs from 'rxjs';

declare global {
  // What library-app/main.js gives to the functions that run in the page.
  const ballpark: typeof Ballpark;
  const rxjs: typeof Rxjs;
}

/** A copy of library-app outside the checkout, with Ballpark among its dependencies. */
export function installApp(): string {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'ballpark-page-')));
  const installed = join(root, 'node_modules/ballpark');
  cpSync('test-browser/library-app', root, { recursive: true });
  mkdirSync(installed, { recursive: true });
  for (const path of ['package.json', 'dist/browser'])
    cpSync(path, join(installed, path), { recursive: true });
  for (const name of ['rxjs', 'apache-arrow'])
    symlinkSync(resolve('node_modules', name), join(root, 'node_modules', name));
  return root;
}

export interface Visit {
  readonly page: Page;
  /** What the page and its workers asked for. */
  readonly requests: string[];
  /** Uncaught errors, and those on the console. */
  readonly errors: string[];
}

export async function visit(browser: Browser, url: string): Promise<Visit> {
  const page = await browser.newPage();
  const [requests, errors]: string[][] = [[], []];
  page.context().on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  await page.goto(url);
  return { page, requests, errors };
}

export interface Question {
  readonly reader: 'readParquet' | 'readCsv' | 'readJson' | 'readArrow';
  /** A URL. Without one, the file that the page's input holds. */
  readonly from?: string;
  readonly options?: Ballpark.FileOptions;
  /** Over the table `t`. */
  readonly text: string;
  readonly isInline?: boolean;
}

export type Answer = { rows: unknown[] } | { code: string; message: string };

/** Runs a query in the page, on two workers unless it is inline. */
export function ask(page: Page, question: Question): Promise<Answer> {
  return page.evaluate(async ({ reader, from, options, text, isInline }) => {
    const { finalState, inlineScheduler, sql, withOptions, workerPool } = ballpark;
    const pool = workerPool({ size: 2 });
    try {
      const t = ballpark[reader](from ?? document.querySelector('input')!.files![0], options);
      const scheduler = isInline ? inlineScheduler : pool;
      const state = await finalState(sql(text, { tables: { t } }).pipe(withOptions({ scheduler })));
      return { rows: state.rows() };
    } catch (error) {
      const { code, message } = error as Ballpark.BallparkError;
      return { code, message };
    } finally {
      await pool.close();
    }
  }, question);
}
