import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build, type Rollup } from 'vite';
import { printTable, printTarget } from '../support/report.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const TARGET_KB = 250;

const AGGREGATE = `import { aggregate, col, readParquet } from 'ballpark';
  readParquet('flights.parquet')
    .pipe(aggregate({ delay: col('delay').avg() }, { by: ['origin'] }))
    .subscribe((state) => console.log(state.rows(), state.intervals()));`;

const EVERYTHING = "import * as ballpark from 'ballpark'; console.log(ballpark);";

type Sizes = (pattern: RegExp) => number;

/** Gives the gzipped kilobytes of the files that match, in a production build of an app. */
async function sizesOf(folder: string, source: string): Promise<Sizes> {
  writeFileSync(join(folder, 'main.js'), source);
  const built = await build({ root: folder, logLevel: 'error', build: { write: false } });
  return (pattern) => {
    const files = (built as Rollup.RollupOutput).output.filter((f) => pattern.test(f.fileName));
    if (files.length === 0) throw new Error(`The build has no file like ${pattern}.`);
    const contents = files.map((file) => (file.type === 'chunk' ? file.code : file.source));
    return contents.reduce((sum, content) => sum + gzipSync(content).length / 1000, 0);
  };
}

function installIn(folder: string): void {
  for (const path of ['package.json', 'dist/browser'])
    cpSync(join(ROOT, path), join(folder, 'node_modules/ballpark', path), { recursive: true });
  for (const name of ['rxjs', 'apache-arrow'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  writeFileSync(join(folder, 'index.html'), '<script type="module" src="./main.js"></script>');
}

/** What a page built with Vite downloads, RxJS and Arrow included. */
export async function bundleSize(): Promise<void> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'ballpark-bundle-')));
  try {
    installIn(folder);
    const small = await sizesOf(folder, AGGREGATE);
    const whole = await sizesOf(folder, EVERYTHING);
    const [page, worker] = [small(/index/), small(/lean-worker/)];
    printTable(
      ['Part', 'Gzipped, kB'],
      [
        ['Page, for a Parquet aggregate', page],
        ['Page, with every export', whole(/index/)],
        ['Worker, for Parquet', worker],
        ['Worker, for every format', whole(/\/worker/)],
        ['Zstandard, on demand', whole(/zstd/)],
        ['SQL parser, on demand', whole(/wasm/)],
        ['Regular expressions, on demand', whole(/re2/)],
      ],
    );
    printTarget('A Parquet aggregate, page and worker, in kB', page + worker, 'at most', TARGET_KB);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
