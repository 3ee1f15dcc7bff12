// Bundles the packages into dist/: the library, its cluster, its hook, a worker thread's code, and the command.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { ALIASES } from './aliases.js';
import { noticeFor } from './notices.js';
import { onDemand } from './on-demand.js';

const { version, dependencies, peerDependencies } = JSON.parse(
  readFileSync('package.json', 'utf8'),
);

// Every import needs these, and they load much faster as part of a bundle than as many small files.
const ALWAYS_NEEDED = ['eventsource-parser', 'fastest-levenshtein', 'hyparquet', 'lru-cache'];
const sometimesNeeded = Object.keys(dependencies).filter((name) => !ALWAYS_NEEDED.includes(name));

const CHUNK_PREFIX = 'chunk-';

const COMMON = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  alias: ALIASES,
  metafile: true,
  logLevel: 'warning',
};

// Arrow loads with it, since toArrow() is synchronous and must use the classes that a user imports.
// Arrow's ES modules serialise its CommonJS tables wrongly, and cannot be required during an import().
const library = {
  entryPoints: { index: 'src/index.ts', cluster: 'packages/cluster/src/index.ts' },
  outdir: 'dist',
  // The two entries must share one class of errors, and one pool.
  splitting: true,
  chunkNames: `${CHUNK_PREFIX}[hash]`,
  external: [...sometimesNeeded, ...Object.keys(peerDependencies)],
};

const react = {
  entryPoints: ['packages/react/src/index.ts'],
  outfile: 'dist/react.js',
  external: Object.keys(peerDependencies),
  // A framework with server components must keep a hook on the client.
  banner: { js: "'use client';" },
};

// A bundle of its own, so that a thread loads neither RxJS nor Arrow.
const worker = {
  entryPoints: ['packages/workers/src/worker.ts'],
  outfile: 'dist/worker.js',
  external: [...sometimesNeeded, ...Object.keys(peerDependencies)],
};

// CommonJS, so that a small query never starts Node's loader of ES modules.
const command = {
  entryPoints: ['packages/cli/src/main.ts'],
  outfile: 'dist/cli.cjs',
  format: 'cjs',
  // Half the text to parse saves 10 ms of every run.
  minify: true,
  external: [...sometimesNeeded, 'bullmq', 'ioredis'],
  plugins: [onDemand(['apache-arrow', 'libpg-query', 'piscina', 'tinyglobby'])],
  // In Node, RxJS resolves to its CommonJS build, which cannot be tree-shaken.
  alias: { ...ALIASES, rxjs: './node_modules/rxjs/dist/esm/index.js' },
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: "'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename);" },
};

// After a run of this file alone, setup.js can no longer tell what dist/ was built from.
rmSync('dist/.built', { force: true });
for (const name of existsSync('dist') ? readdirSync('dist') : [])
  if (name.startsWith(CHUNK_PREFIX)) rmSync(`dist/${name}`);
const ofWorker = await build({ ...COMMON, ...worker });
const digest = createHash('sha256').update(readFileSync(worker.outfile)).digest('hex');
const BALLPARK_VERSION = JSON.stringify(`${version}+${digest.slice(0, 8)}`);
const others = await Promise.all(
  [library, react, command].map((options) =>
    build({ ...COMMON, ...options, define: { ...options.define, BALLPARK_VERSION } }),
  ),
);
writeFileSync('dist/NOTICE', noticeFor([ofWorker, ...others].map(({ metafile }) => metafile)));
