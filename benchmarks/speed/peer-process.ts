import { fork, execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { THREADS } from '../suites/settings.js';
import type { TimedRows } from '../support/duckdb.js';

const FOLDER = new URL('../peers/', import.meta.url);
const HEAP_MB = 8192;

export interface Peer {
  /** The time is taken in the peer's process, so that sending the rows does not count. */
  call(task: string, ...args: unknown[]): Promise<TimedRows>;
  close(): void;
}

/** Polars' native builds ask for Node 22, so on Node 20 npm skips them unless one is named. */
function polarsBuild(): string {
  const { platform, arch } = process;
  if (platform !== 'linux') return `${platform}-${arch}${platform === 'win32' ? '-msvc' : ''}`;
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return `linux-${arch}-${header.glibcVersionRuntime ? 'gnu' : 'musl'}`;
}

/** Installs the peers in their own folder, unless they are there, and returns their versions. */
export function installPeers(): Readonly<Record<string, string>> {
  const manifest = readFileSync(new URL('package.json', FOLDER), 'utf8');
  const { dependencies } = JSON.parse(manifest) as { dependencies: Record<string, string> };
  const stamp = new URL('node_modules/.installed', FOLDER);
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== manifest) {
    const native = `nodejs-polars-${polarsBuild()}@${dependencies['nodejs-polars']}`;
    const command = `npm install --prefix . --no-save --ignore-scripts --no-audit ${native}`;
    console.error(`benchmarks/peers> ${command}`);
    execSync(command, { cwd: FOLDER, stdio: ['ignore', 2, 2] });
    writeFileSync(stamp, manifest);
  }
  return dependencies;
}

export function startPeer(name: 'polars' | 'arquero'): Peer {
  const child = fork(new URL(`${name}.js`, FOLDER), {
    execArgv: [`--max-old-space-size=${HEAP_MB}`],
    env: { ...process.env, POLARS_MAX_THREADS: String(THREADS) },
    serialization: 'advanced',
  });
  return {
    call: (task, ...args) =>
      new Promise((resolve, reject) => {
        child.removeAllListeners('exit');
        child.once('exit', () => reject(new Error(`${name} failed at ${task}`)));
        child.once('message', resolve).send({ task, args });
      }),
    close: () => void child.kill(),
  };
}
