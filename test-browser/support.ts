import { createServer, type OutgoingHttpHeaders, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { chromium, type Browser } from 'playwright-core';
import { build, type InlineConfig } from 'vite';

export interface Site {
  /** With no slash at its end. */
  readonly url: string;
  close(): Promise<void>;
}

/** The headers that make a page cross-origin isolated, so that it has shared memory. */
export const ISOLATED = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export function launchChromium(): Promise<Browser> {
  const executablePath = process.env.CHROMIUM ?? '/usr/bin/chromium';
  return chromium.launch({ executablePath, args: ['--no-sandbox'] });
}

/** Makes a production build of the app whose index.html is in `root`. */
export async function buildApp(root: string, outDir: string, config?: InlineConfig): Promise<void> {
  await build({ root, logLevel: 'warn', build: { outDir, emptyOutDir: true }, ...config });
}

export async function listen(listener: RequestListener): Promise<Site> {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}

/** Serves the files of some folders on loopback, with ranges, and with `headers` on every answer. */
export function serve(
  folders: readonly string[],
  headers: OutgoingHttpHeaders = {},
): Promise<Site> {
  const app = express().use((_, response, next) => (response.set(headers), next()));
  for (const folder of folders) app.use(express.static(folder));
  return listen(app);
}
