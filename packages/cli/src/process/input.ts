import { invalidArgument } from '@ballpark/core';
import { UsageError } from '../arguments/usage-error.js';

/** Windows PowerShell's > writes UTF-16, with a byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8';
}

/** Strictly, since a replaced character in a string would change the answer. */
function decoded(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

let claimed: 'SQL' | 'data' | undefined;

export function claimStandardInput(use: 'SQL' | 'data'): void {
  if ((claimed ??= use) !== use)
    throw invalidArgument(
      'Standard input cannot hold both the SQL and a table. Give the SQL as an argument.',
    );
}

/** All of standard input, without its byte-order mark. */
export async function readStandardInput(): Promise<string> {
  claimStandardInput('SQL');
  const text = decoded(Buffer.concat(await process.stdin.toArray()));
  if (text !== undefined && !text.includes('\0')) return text;
  throw new UsageError('Standard input must be SQL in UTF-8, or in UTF-16 with a byte-order mark.');
}
