// Bundles the packages into dist/. Dependencies stay outside, as the root's package.json lists them.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { ALIASES, NOTICES } from './aliases.js';

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// The worker is a bundle of its own, so that a thread loads neither RxJS nor Arrow.
await build({
  entryPoints: { index: 'src/index.ts', worker: 'packages/workers/src/worker.ts' },
  outdir: 'dist',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...dependencies, ...peerDependencies }),
  alias: ALIASES,
  logLevel: 'warning',
});

const notices = NOTICES.map((path) => readFileSync(path, 'utf8'));
writeFileSync('dist/NOTICE', ['These bundles include code from:', ...notices].join('\n\n'));
