// Bundles the library for browsers into dist/browser.
import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { ALIASES } from './aliases.js';
import { noticeFor } from './notices.js';

const OUT = 'dist/browser';
const PARSER = resolve('node_modules/libpg-query/wasm');

const { peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Puts a twin such as `name.browser.ts`, where there is one, in the place of `name.ts`. */
const twins = (...kinds) => ({
  name: 'twins',
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) => {
      const twin = kinds
        .map((kind) => join(resolveDir, path.replace(/js$/, `${kind}.ts`)))
        .find(existsSync);
      return twin && { path: twin, sideEffects: false };
    });
  },
});

const parserWasm = {
  name: 'parser-wasm',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/libpg-query\.js$/ }, ({ path }) => ({
      path,
      namespace: 'parser',
    }));
    bundler.onLoad({ filter: /./, namespace: 'parser' }, () => ({
      resolveDir: '.',
      contents: `
        import create from ${JSON.stringify(join(PARSER, 'libpg-query.js'))};
        import { withWasmAsset } from './packages/sql/src/syntax/parser-module.ts';
        export default withWasmAsset(create);`,
    }));
    // Only its branch for Node asks for these.
    bundler.onResolve({ filter: /^node:/ }, ({ path, importer }) =>
      importer.startsWith(PARSER) ? { path, namespace: 'nothing' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'nothing' }, () => ({ contents: '' }));
  },
};

const COMMON = {
  bundle: true,
  format: 'esm',
  platform: 'browser',
  target: 'es2022',
  alias: ALIASES,
  plugins: [twins('browser')],
  inject: ['packages/core/src/browser/text-decoder.ts'],
  metafile: true,
  logLevel: 'warning',
};

// With these as entry points too, each gets chunks of its own, which an app's bundler can drop whole.
const OPTIONAL_PARTS = {
  operators: 'packages/operators/src/index.ts',
  sql: 'packages/sql/src/index.ts',
  csv: 'packages/io/src/csv/source.ts',
  json: 'packages/io/src/json/source.ts',
  arrow: 'packages/io/src/arrow/source.ts',
  parquet: 'packages/io/src/parquet/source.ts',
  events: 'packages/io/src/events/source.ts',
};

const library = {
  entryPoints: { index: 'src/index.ts', ...OPTIONAL_PARTS },
  outdir: OUT,
  splitting: true,
  define: { IN_VITE_DEV_SERVER: 'import.meta.hot' },
  plugins: [twins('page', 'browser'), parserWasm],
  external: ['apache-arrow', ...Object.keys(peerDependencies)],
};

// An app's bundler copies these as they are, so each is minified and imports nothing.
const worker = {
  entryPoints: ['packages/workers/src/web-worker.ts'],
  outfile: `${OUT}/worker.js`,
  minify: true,
  define: { IN_VITE_DEV_SERVER: 'false' },
};

const leanWorker = {
  ...worker,
  outfile: `${OUT}/lean-worker.js`,
  plugins: [twins('lean', 'browser')],
};

const asset = (name, contents) => ({
  stdin: { contents, resolveDir: '.' },
  outfile: `${OUT}/${name}`,
  minify: true,
});

const re2 = asset('re2.js', "export { RE2JS } from 're2js';");

const zstd = asset('zstd.js', "export { BINARY } from './packages/io/src/wasm/zstd.generated.ts';");

rmSync(OUT, { recursive: true, force: true });
const results = await Promise.all(
  [library, worker, leanWorker, re2, zstd].map((options) => build({ ...COMMON, ...options })),
);
for (const name of Object.keys(OPTIONAL_PARTS)) rmSync(`${OUT}/${name}.js`);
copyFileSync(join(PARSER, 'libpg-query.wasm'), `${OUT}/sql-parser.wasm`);
writeFileSync(`${OUT}/NOTICE`, noticeFor(results.map(({ metafile }) => metafile)));
