import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';

const COMMAND = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));

export interface Started {
  readonly child: ChildProcess;
  /** Gives the exit code. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

export interface RedisServer extends Started {
  readonly port: number;
  readonly url: string;
}

async function startUntil(ready: RegExp, program: string, args: string[]): Promise<Started> {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = (): boolean => child.kill('SIGKILL');
  process.on('exit', kill);
  const ended = once(child, 'exit').finally(() => process.off('exit', kill));
  let output = '';
  await new Promise<void>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => ready.test((output += String(text))) && resolve());
    ended.then(() => reject(new Error(`${program} ended: ${output}`)), reject);
  });
  const stop = async (signal: NodeJS.Signals = 'SIGKILL'): Promise<number | null> => {
    child.kill(signal);
    return ((await ended) as [number | null])[0];
  };
  return { child, stop };
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** The `redis-server` on the path, on loopback and with nothing saved. */
export async function startRedis(given?: number, ...settings: string[]): Promise<RedisServer> {
  const port = given ?? (await freePort());
  const args = ['--port', String(port), '--bind', '127.0.0.1', '--save', '', '--dir', tmpdir()];
  const server = await startUntil(/Ready to accept/, 'redis-server', [...args, ...settings]);
  return { ...server, port, url: `redis://127.0.0.1:${port}` };
}

/** `ballpark worker` with one thread, in a process of its own. */
export function startWorker(
  url: string,
  flags: string[] = [],
  command = COMMAND,
): Promise<Started> {
  const args = [command, 'worker', '--cluster', url, '--workers', '1', ...flags];
  return startUntil(/^Ready/m, process.execPath, args);
}
