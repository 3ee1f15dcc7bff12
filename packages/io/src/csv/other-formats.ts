import { Malformed } from '../text/text-format.js';

const INSPECTED_BYTES = 1024;

// By the bytes that they start with, one to a character.
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^%PDF-\d/, 'a PDF document'],
  [/^SQLite format 3\0/, 'an SQLite database'],
  [/^\s*<(?:!doctype html|html[\s>]|\?xml\s)/i, 'HTML or XML'],
  [/^\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:/, 'JSON: use `readJson`'],
];

/** Throws if the file is plainly something other than CSV. */
export function refuseOtherFormats(bytes: Uint8Array): void {
  const head = bytes.subarray(0, INSPECTED_BYTES);
  const text = String.fromCharCode(...head);
  // Not tabs, line breaks, colour codes, the separators of ASCII and Hive, or padding with NUL.
  const controls = head.filter((byte) => (byte > 1 && byte < 9) || (byte > 13 && byte < 26)).length;
  const isBinary = controls > 2 && controls > head.length / 50;
  const found = SIGNATURES.find(([signature]) => signature.test(text))?.[1];
  if (found || isBinary) throw new Malformed(0, `this is not CSV, but ${found ?? 'binary data'}`);
}
