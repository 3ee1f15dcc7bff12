import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { build } from 'esbuild';
import { Project, ROOT, run, withRange } from './project.js';

const INSTALL_MS = 900_000;
const QUERY = `SELECT shop, count(*)::INT AS n, sum(amount)::INT AS total
  FROM 'snappy.parquet' WHERE shop <> 's0' GROUP BY shop ORDER BY shop`;

/** What each way of installing gives to `npm install`. */
const SOURCES: Record<string, (project: Project) => Promise<string>> = {
  'the tarball': async ({ folder }) => {
    await run(ROOT, 'npm', 'pack', '--pack-destination', folder);
    return `./${readdirSync(folder).find((name) => name.endsWith('.tgz'))}`;
  },
  // npm clones the commit, so nothing that is only in the working tree can help.
  git: async () => {
    const { stdout } = await run(ROOT, 'git', 'rev-parse', 'HEAD');
    return `git+${pathToFileURL(ROOT).href}#${stdout.trim()}`;
  },
};

/** Has DuckDB write the files that the programs read, and answer their query. */
async function writeSales(project: Project): Promise<unknown> {
  const connection = await (await DuckDBInstance.create()).connect();
  for (const codec of ['snappy', 'zstd']) {
    await connection.run(
      `COPY (SELECT 's' || i % 5 AS shop, (i * 7919 % 1000)::INT AS amount FROM range(200000) t(i))
       TO '${project.path(`${codec}.parquet`)}' (COMPRESSION ${codec}, ROW_GROUP_SIZE 20000)`,
    );
  }
  const query = QUERY.replace('snappy.parquet', project.path('snappy.parquet'));
  const rows = (await connection.runAndReadAll(query)).getRowObjectsJson();
  connection.closeSync();
  return rows;
}

describe.each(Object.keys(SOURCES))('installed from %s', (source) => {
  let project: Project;
  let rows: unknown;

  beforeAll(async () => {
    project = new Project();
    rows = await writeSales(project);
    await project.install(await SOURCES[source](project));
  }, INSTALL_MS);

  afterAll(() => project.remove());

  const answers = (): unknown => ({
    rows,
    usedThreads: true,
    isObservable: true,
    isTable: true,
    throughArrow: rows,
    copies: { Parquet: rows, Arrow: rows, Csv: rows, Json: rows },
    sql: rows,
  });

  it('brings RxJS, and no optional peer, source or development package', () => {
    const has = (path: string): boolean => existsSync(project.path(`node_modules/${path}`));
    const wanted = ['rxjs', 'ballpark/LICENSE', 'ballpark/dist/NOTICE'];
    const unwanted = [
      'bullmq',
      'ioredis',
      'react',
      '@types/react',
      '@ballpark',
      '@duckdb',
      'ballpark/packages',
    ];
    expect([...wanted, ...unwanted].filter(has)).toEqual(wanted);
  });

  it('passes publint', async () => {
    const publint = `${ROOT}node_modules/.bin/publint`;
    const args = ['run', 'node_modules/ballpark', '--strict', '--pack', 'false'];
    expect((await run(project.folder, publint, ...args)).stdout).not.toMatch(/Errors|Warnings/);
  });

  it.each([
    ['an ES module', ['main.mjs']],
    ['CommonJS', ['main.cjs']],
    ['a Node that cannot require ES modules', ['--no-experimental-require-module', 'main.mjs']],
  ])('reads, writes and runs SQL and threads from %s', async (_, args) => {
    expect(await project.outputOf('node', ...args)).toEqual(answers());
  });

  it('works inside a bundle for Node, with its worker beside it', async () => {
    await build({
      absWorkingDir: project.folder,
      entryPoints: { main: 'main.mjs', worker: 'node_modules/ballpark/dist/worker.js' },
      outdir: 'bundled',
      bundle: true,
      platform: 'node',
      format: 'esm',
      external: ['libpg-query', 'piscina', 'tinyglobby'],
      logLevel: 'error',
    });
    writeFileSync(project.path('bundled/package.json'), '{ "type": "module" }');
    expect(await project.outputOf('node', 'bundled/main.js')).toEqual(answers());
  });

  it('gives a bundler for browsers a build without Node modules', async () => {
    const { metafile } = await build({
      absWorkingDir: project.folder,
      stdin: { contents: "export { readParquet } from 'ballpark';", resolveDir: project.folder },
      bundle: true,
      format: 'esm',
      write: false,
      metafile: true,
    });
    expect(metafile.inputs).toHaveProperty(['node_modules/ballpark/dist/browser/index.js']);
  });

  it.each(['0', '2'])('has the command, with --workers %s', async (workers) => {
    const args = ['--workers', workers, '--format', 'json', QUERY];
    expect(await project.outputOf('node_modules/.bin/ballpark', ...args)).toEqual(rows);
  });

  it('names the packages that a cluster needs', async () => {
    const script = `import { clusterWorker } from 'ballpark/cluster';
      console.log(JSON.stringify(await clusterWorker('redis://127.0.0.1:1').catch(String)));`;
    expect(await project.outputOf('node', '--input-type=module', '-e', script)).toContain(
      'npm install bullmq ioredis',
    );
  });

  it.each([
    ['types.mts', 'node16', 'node16'],
    ['types.mts', 'esnext', 'bundler'],
    ['types.cts', 'nodenext', 'nodenext'],
  ])('type-checks %s with the module %s and the resolution %s', async (file, ...options) => {
    copyFileSync(project.path('types.mts'), project.path('types.cts'));
    expect(await project.compile(file, ...options)).toBe('');
  });

  describe('and then with React', () => {
    beforeAll(
      () => project.install(...['react', 'react-dom', '@types/react'].map(withRange)),
      INSTALL_MS,
    );

    it('has the hook, for the client only', async () => {
      expect(await project.outputOf('node', 'hook.mjs')).toBe('<p>running</p>');
      const path = project.path('node_modules/ballpark/dist/react.js');
      expect(readFileSync(path, 'utf8')).toMatch(/^'use client';/);
    });

    it("has the hook's types", async () => {
      expect(await project.compile('hook-types.mts', 'nodenext', 'nodenext')).toBe('');
    });
  });
});
