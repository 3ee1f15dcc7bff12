import { createReadStream, fstatSync, readFileSync, statSync } from 'node:fs';
import { invalidArgument } from '@ballpark/core';
import { claimStandardInput } from '../process/input.js';
import { Spool } from './spool.js';

const STANDARD_INPUT = '/dev/stdin';

const spools = new Map<string, Spool>();

function spoolOf(name: string, open: () => AsyncIterable<Uint8Array>): Spool {
  if (!spools.has(name)) spools.set(name, new Spool(name, open));
  return spools.get(name) as Spool;
}

/** As after `< data.csv`. Only Linux says whether an earlier command has read some of it. */
function isInputWholeFile(): boolean {
  try {
    return fstatSync(0).isFile() && /^pos:\s+0$/m.test(readFileSync('/proc/self/fdinfo/0', 'utf8'));
  } catch {
    return false;
  }
}

function isNamedPipe(path: string): boolean {
  try {
    return statSync(path).isFIFO();
  } catch {
    return false;
  }
}

/** The path itself, unless it stands for something that can only be read once. */
export function inputAt(path: string): string | Spool {
  if (path !== '-' && path !== STANDARD_INPUT)
    return isNamedPipe(path) ? spoolOf(path, () => createReadStream(path)) : path;
  claimStandardInput('data');
  if (process.stdin.isTTY)
    throw invalidArgument('The query reads standard input, but nothing is piped into it.');
  return isInputWholeFile() ? STANDARD_INPUT : spoolOf('standard input', () => process.stdin);
}
