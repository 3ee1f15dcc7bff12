// DuckDB's spelling of a binary value as text, in which `\xFF` is one byte.

import { plainly, refusing } from './plain-functions.js';
import type { FunctionFamily } from './scalar-function.js';

function spellBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => {
    const character = String.fromCharCode(byte);
    const isPlain = /[ -~]/.test(character) && !`\\'"`.includes(character);
    return isPlain ? character : `\\x${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  }).join('');
}

function readBytes(text: string): Uint8Array | undefined {
  const parts = text.match(/\\x[\da-fA-F]{2}|[^]/g) ?? [];
  if (parts.some((part) => part === '\\' || part > '\x7f')) return undefined;
  return Uint8Array.from(parts, (part) =>
    part.length > 1 ? parseInt(part.slice(2), 16) : part.charCodeAt(0),
  );
}

const COMPLAINT = 'is not ASCII with bytes written as \\xFF. encode() would give its UTF-8';

export const binaryText: FunctionFamily = {
  spellBytes: plainly(spellBytes),
  readBytes: refusing(readBytes, COMPLAINT),
  tryReadBytes: refusing(readBytes, COMPLAINT, true),
};
