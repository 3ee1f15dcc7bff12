// Builds the page and serves it with the flights. Every query runs in the browser.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import express from 'express';
import { build, type Rollup } from 'vite';

const HOST = '127.0.0.1';
const USUAL_PORT = 4173;
const FLIGHTS = new URL('../data/flights-3m.parquet', import.meta.resolve('vega-datasets'));

const HEADERS = {
  // Cross-origin isolation, which lets the workers share memory.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  // Ballpark compiles expressions and WebAssembly, and Plot puts a style sheet in each chart.
  'Content-Security-Policy':
    "default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'",
  'X-Content-Type-Options': 'nosniff',
};

/** The files of the production build, by their paths. */
async function buildPage(): Promise<Map<string, Buffer>> {
  const { output } = (await build({
    root: fileURLToPath(new URL('.', import.meta.url)),
    configFile: false,
    logLevel: 'warn',
    worker: { format: 'es' },
    build: {
      write: false,
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 2000,
      rollupOptions: {
        // The 'use client' of ballpark/react only matters to pages that a server renders.
        onwarn: (warning, warn) => warning.code === 'MODULE_LEVEL_DIRECTIVE' || warn(warning),
      },
    },
  })) as Rollup.RollupOutput;
  return new Map(
    output.map((file) => [
      `/${file.fileName}`,
      Buffer.from(file.type === 'chunk' ? file.code : file.source),
    ]),
  );
}

console.log('Building the dashboard…');
const page = await buildPage();

const app = express().disable('x-powered-by');
app.use((_request, response, next) => {
  response.set(HEADERS);
  next();
});
app.get('/flights.parquet', (_request, response) => {
  // The checkout may lie under a folder whose name starts with a dot.
  response.sendFile(fileURLToPath(FLIGHTS), { dotfiles: 'allow' });
});
app.use((request, response) => {
  const path = request.path === '/' ? '/index.html' : request.path;
  const file = page.get(path);
  if (file) response.type(extname(path)).send(file);
  else response.sendStatus(404);
});

async function listen(port: number): Promise<number> {
  const server = app.listen(port, HOST);
  await once(server, 'listening');
  return (server.address() as AddressInfo).port;
}

const port = await listen(USUAL_PORT).catch(() => listen(0));
console.log(`The dashboard is at http://${HOST}:${port}/ (Ctrl+C ends it)`);
