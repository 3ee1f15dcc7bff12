import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/**
 * Runs a module in a process of its own, where it can import 'ballpark', and parses the JSON that it
 * prints. It rejects if the process fails, writes to stderr or does not end by itself.
 */
export async function outputOf(source: string): Promise<unknown> {
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', source],
    { cwd: ROOT, timeout: 45_000 },
  );
  if (stderr) throw new Error(stderr);
  return JSON.parse(stdout);
}
