import { existsSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { dataFolder } from '../tpch/tables.js';

/** The path of some data, which is written on first use. It gets its name only when it is complete. */
export async function madeOnce(
  name: string,
  write: (path: string) => Promise<unknown>,
): Promise<string> {
  const path = dataFolder(name);
  if (existsSync(path)) return path;
  console.error(`Writing ${path}`);
  await mkdir(dirname(path), { recursive: true });
  await write(`${path}.partial`);
  await rename(`${path}.partial`, path);
  return path;
}
