import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './program.js';

export interface Example {
  readonly page: string;
  /** The line of the page on which the code starts. */
  readonly line: number;
  readonly code: string;
  readonly extension: string;
  /** Its fence says `browser`: it needs a page to run. */
  readonly needsPage: boolean;
}

function examplesIn(page: string): Example[] {
  const text = readFileSync(join(ROOT, page), 'utf8');
  return [...text.matchAll(/^ *```(tsx?)( browser)?\r?\n(.*?)^ *```/gms)].map((match) => ({
    page,
    line: text.slice(0, match.index).split('\n').length + 1,
    code: match[3],
    extension: match[1],
    needsPage: match[2] !== undefined,
  }));
}

export const EXAMPLES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
]
  .filter((page) => page.endsWith('.md'))
  .flatMap(examplesIn);
