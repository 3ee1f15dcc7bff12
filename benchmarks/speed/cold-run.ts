import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Row } from '../support/duckdb.js';
import type { Files } from '../tpch/tables.js';
import type { Query } from './queries.js';

export interface ColdRequest {
  readonly files: Readonly<Record<string, string>>;
  readonly query: Query;
  readonly seed: number;
}

/** Times are from the start of the process. */
export interface ColdRun {
  readonly firstMs: number;
  readonly exactMs: number;
  readonly peakMb: number;
  readonly rows: readonly Row[];
}

type ColdRunner = (files: Files, query: Query, seed: number) => Promise<ColdRun>;

/** Compiles an engine's probe ahead, so that plain Node runs it and no compiler is measured. */
export async function coldRunner(engine: 'ballpark' | 'duckdb'): Promise<ColdRunner> {
  const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
  const outfile = near(`../../build/benchmarks/cold-${engine}.js`);
  await build({
    entryPoints: [near(`cold-${engine}.ts`)],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });

  return async (all, query, seed) => {
    // A view costs DuckDB a footer, so the tables that the query does not name are left out.
    const named = Object.entries(all).filter(([name]) => RegExp(`\\b${name}\\b`).test(query.text));
    const request: ColdRequest = { files: Object.fromEntries(named), query, seed };
    const child = fork(outfile, [JSON.stringify(request)], {
      execArgv: [],
      serialization: 'advanced',
    });
    let run: ColdRun | undefined;
    child.once('message', (message: ColdRun) => (run = message));
    await once(child, 'close');
    if (!run) throw new Error(`The process for ${query.name} on ${engine} gave no answer`);
    return run;
  };
}
