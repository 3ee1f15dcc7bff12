import { mkdirSync, readFileSync } from 'node:fs';
import type { Workspace } from '../sources/support.js';

let count = 0;

/** A new folder, in which a test can see all that a write leaves behind. */
export function emptyFolder(workspace: Workspace): string {
  const folder = workspace.path(`folder-${count++}`);
  mkdirSync(folder);
  return folder;
}

export function textOf(path: string): string {
  return readFileSync(path, 'utf8');
}
