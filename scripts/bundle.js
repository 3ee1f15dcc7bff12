// Bundles the packages into dist/. Dependencies stay outside, as the root's package.json lists them.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';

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
  logLevel: 'warning',
});
