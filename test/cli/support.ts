import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { linkSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Workspace } from '../sources/support.js';
import { ROOT } from '../support/program.js';

export const COMMAND = join(ROOT, 'dist/cli.cjs');

export interface Ending {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Running {
  readonly child: ChildProcessWithoutNullStreams;
  readonly ending: Promise<Ending>;
  /** Resolves once standard output has matched. */
  printed(pattern: RegExp): Promise<void>;
}

export function launch(program: string, args: string[], env: NodeJS.ProcessEnv = {}): Running {
  const options = { env: { ...process.env, ...env }, timeout: 45_000 };
  const child = spawn(program, args, { ...options, killSignal: 'SIGKILL' });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => (output[name] += text));
  }
  const ending = new Promise<Ending>((resolve) =>
    child.on('close', (code) => resolve({ code, ...output })),
  );
  const printed = (pattern: RegExp): Promise<void> =>
    new Promise((resolve, reject) => {
      child.stdout.on('data', () => pattern.test(output.stdout) && resolve());
      void ending.then(() => reject(new Error(`No ${pattern} in ${JSON.stringify(output)}`)));
    });
  return { child, ending, printed };
}

export function start(...args: string[]): Running {
  return launch(process.execPath, [COMMAND, ...args]);
}

export function withInput(input: string | Uint8Array, ...args: string[]): Promise<Ending> {
  const { child, ending } = start(...args);
  child.stdin.on('error', () => undefined).end(input);
  return ending;
}

export function ballpark(...args: string[]): Promise<Ending> {
  return withInput('', ...args);
}

/** A folder of links to one file, which takes no room and many seconds to read. */
export async function endlessSales(workspace: Workspace): Promise<string> {
  const file = await workspace.duckDbFile(
    'part.parquet',
    'SELECT range % 3 AS shop, (hash(range) % 1000)::INT AS amount FROM range(2000000)',
    'ROW_GROUP_SIZE 500000',
  );
  const folder = workspace.path('endless');
  mkdirSync(folder);
  for (let i = 0; i < 1000; i++) linkSync(file, join(folder, `${i}.parquet`));
  return `SELECT shop, sum(amount) AS total FROM '${folder}' GROUP BY shop ORDER BY shop`;
}
