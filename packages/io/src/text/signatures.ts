import { BallparkError, quote } from '@ballpark/core';

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, i) => bytes[i] === character.charCodeAt(0));
}

export function isGzip(head: Uint8Array): boolean {
  return startsWith(head, '\x1f\x8b');
}

const UNPACK = 'Unpack it first: only gzip is read directly.';
const SAVE_AS_CSV = 'Save the sheet as CSV, or unpack the archive.';

const SIGNATURE_BYTES = 512;

/* eslint-disable no-control-regex -- These are patterns of bytes. */
const NOT_TEXT: readonly (readonly [signature: RegExp, what: string, advice: string])[] = [
  [/^PAR1\x15/, 'Parquet', 'Read it as Parquet.'],
  [/^ARROW1\0/, 'Arrow', 'Read it as Arrow.'],
  [/^\xff{4}/, 'an Arrow stream', 'Read it as Arrow.'],
  [/^PK\x03\x04/, 'a workbook or a zip archive', SAVE_AS_CSV],
  [/^\xd0\xcf\x11\xe0/, 'an Excel workbook', 'Save the sheet as CSV.'],
  [/^.{257}ustar(?:\0| {2}\0)/s, 'a tar archive', UNPACK],
  [/^\x28\xb5\x2f\xfd/, 'compressed with Zstandard', UNPACK],
  [/^\xfd7zXZ\0/, 'compressed with xz', UNPACK],
  [/^BZh[1-9]1AY&SY/, 'compressed with bzip2', UNPACK],
  [/^\x04\x22\x4d\x18/, 'compressed with LZ4', UNPACK],
  [/^\x1f\x8b/, 'compressed twice', UNPACK],
  [/^(?:\xff\xfe\0\0|\0\0\xfe\xff)/, 'UTF-32', 'Save it as UTF-8.'],
];
/* eslint-enable no-control-regex */

export function checkIsText(head: Uint8Array, name: string): void {
  const start = String.fromCharCode(...head.subarray(0, SIGNATURE_BYTES));
  const [, what, advice] = NOT_TEXT.find(([signature]) => signature.test(start)) ?? [];
  if (what) throw new BallparkError('INVALID_FILE', `${quote(name)} is ${what}. ${advice}`);
}

const MARKS = [
  { mark: '\xef\xbb\xbf', encoding: 'utf-8' },
  { mark: '\xff\xfe', encoding: 'utf-16le' },
  { mark: '\xfe\xff', encoding: 'utf-16be' },
];
const UNITS_LOOKED_AT = 256;

/** The encoding that a byte-order mark names, or that the zero bytes of UTF-16 give away. */
export function markedEncoding(
  head: Uint8Array,
): { encoding: string; markLength: number } | undefined {
  const found = MARKS.find(({ mark }) => startsWith(head, mark));
  if (found) return { encoding: found.encoding, markLength: found.mark.length };
  const units = Math.min(UNITS_LOOKED_AT, head.length >> 1);
  const zeros = [0, 0];
  for (let i = 0; i < 2 * units; i++) if (head[i] === 0) zeros[i % 2]++;
  const side = zeros.findIndex((count, i) => count > units / 2 && zeros[1 - i] < units / 8);
  return side < 0 ? undefined : { encoding: side === 0 ? 'utf-16be' : 'utf-16le', markLength: 0 };
}
