import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

let known: string | undefined;

/** Tasks have no stable format, so two builds of one release differ too if their workers' code does. */
export function ownVersion(): string {
  if (known) return known;
  // The build puts this file in dist/.
  const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8');
  const { version } = JSON.parse(read('../package.json')) as { version: string };
  const digest = createHash('sha256').update(read('./worker.js')).digest('hex');
  return (known = `${version}+${digest.slice(0, 8)}`);
}
