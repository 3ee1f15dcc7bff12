import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as {
  devDependencies: Record<string, string>;
};

/** A package's name with the range that this repository develops against. */
export const withRange = (name: string): string => `${name}@${devDependencies[name]}`;

// `npm run` puts the checkout's own commands on the path, which a user would not have.
const PATH = (process.env.PATH ?? '')
  .split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);

/** Runs a command to its end. If it fails, the error has all that it printed. */
export function run(
  cwd: string,
  command: string,
  ...args: string[]
): Promise<{ stdout: string; stderr: string }> {
  const env = { ...process.env, PATH, NODE_PATH: undefined, npm_config_local_prefix: undefined };
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, env, timeout: 900_000 }, (error, stdout, stderr) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve({ stdout, stderr }),
    );
  });
}

/** A user's project outside the checkout, with the programs of app/ and nothing installed. */
export class Project {
  readonly folder = mkdtempSync(join(tmpdir(), 'ballpark app '));

  constructor() {
    cpSync(join(ROOT, 'test-install/app'), this.folder, { recursive: true });
    writeFileSync(this.path('package.json'), '{ "private": true }');
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  async install(...packages: string[]): Promise<void> {
    await run(this.folder, 'npm', 'install', '--no-audit', '--no-fund', ...packages);
  }

  /** The JSON that a command prints. It must end by itself, with no warning. */
  async outputOf(command: string, ...args: string[]): Promise<unknown> {
    const { stdout, stderr } = await run(this.folder, command, ...args);
    if (stderr) throw new Error(stderr);
    return JSON.parse(stdout);
  }

  /** Compiles a file strictly, with the declarations of every package that it leads to. */
  async compile(file: string, module: string, resolution: string): Promise<string> {
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    const flags = `--strict --exactOptionalPropertyTypes --declaration --outDir out --target es2022
      --module ${module} --moduleResolution ${resolution}`;
    return (await run(this.folder, 'node', tsc, ...flags.split(/\s+/), file)).stdout;
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
