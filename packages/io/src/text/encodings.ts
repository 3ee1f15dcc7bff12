import { encodeUtf8, describeValue, invalidArgument } from '@ballpark/core';
import type { Window as FileWindow } from '../bytes/byte-source.js';
import { appraise } from './appraise.js';
import { isUtf8 } from './native.js';
import { Malformed, type Text } from './text-format.js';

/** How a file's bytes become text. Plain data. */
export interface Coding {
  readonly isGzip: boolean;
  readonly encoding: string;
  readonly markLength: number;
  /** Neither the user nor the file has named the encoding. */
  readonly isGuess: boolean;
  /** The offset of a byte that showed it not to be UTF-8. */
  readonly strayAt?: number | undefined;
}

/** Some bytes of a file, after any inflating and streamed decoding. Offsets count such bytes. */
export interface Window extends FileWindow, Text {}

/** A window as UTF-8, with the way from a file's offsets to its own, and back. */
export interface View extends Text {
  fromFile(offset: number): number;
  toFile(offset: number): number;
}

export const WESTERN = 'windows-1252';
const SET_ENCODING =
  'Set `encoding` to that of the file, such as "windows-1250", "shift_jis" or "gbk"';

/** Text that was taken for UTF-8 looks like Windows-1252 from this offset on. */
export class LooksWestern {
  constructor(readonly offset: number) {}
}

/** The standard name of an encoding. */
export function checkedEncoding(label: unknown): string | undefined {
  try {
    return label === undefined ? undefined : new TextDecoder(String(label)).encoding;
  } catch {
    throw invalidArgument(
      `encoding takes a name such as "utf-8", "utf-16le" or "windows-1252", not ${describeValue(label)}.`,
    );
  }
}

/** In these, a character's later byte can look like a first one, so they are decoded from the start. */
export function isDecodedInOrder(encoding: string): boolean {
  return /^(utf-16|shift_jis|euc-|gb|big5|iso-2022)/.test(encoding);
}

/** Without the parts of characters that its edges cut. */
function wholeCharactersOf({ offset, bytes, isEnd }: Window, { markLength }: Coding): Window {
  const continues = (at: number): boolean => (bytes[at] & 0xc0) === 0x80;
  let [start, end] = [0, bytes.length];
  while (offset > markLength && start < 3 && continues(start)) start++;
  while (!isEnd && end > bytes.length - 3 && continues(end - 1)) end--;
  if (!isEnd && bytes[end - 1] >= 0xc0) end--;
  return { offset: offset + start, bytes: bytes.subarray(start, end), isEnd };
}

function checkEncoding(window: Window, coding: Coding): void {
  const { offset, bytes } = wholeCharactersOf(window, coding);
  if (coding.encoding === 'utf-8' && isUtf8(bytes)) return;
  const { firstStray, isMostlyUtf8, isWestern } = appraise(bytes);
  if (coding.isGuess && isWestern) {
    if (coding.encoding === WESTERN) return;
    throw new LooksWestern(offset + firstStray);
  }
  const problem = !coding.isGuess
    ? 'a byte is not UTF-8'
    : `a byte is not UTF-8, ${isMostlyUtf8 ? 'though other text of the file is' : 'and the text does not look like Windows-1252'}`;
  throw new Malformed(coding.strayAt ?? offset + firstStray, `${problem}. ${SET_ENCODING}`);
}

const alphabets = new Map<string, Uint8Array[]>();

/** The UTF-8 for each byte of a code page. */
function alphabetOf(encoding: string): Uint8Array[] {
  // Without `stream`, some releases of Node take Windows-1252 for Latin-1.
  const letter = (_: unknown, byte: number): Uint8Array =>
    encodeUtf8(new TextDecoder(encoding).decode(Uint8Array.of(byte), { stream: true }));
  if (!alphabets.has(encoding)) alphabets.set(encoding, Array.from({ length: 256 }, letter));
  return alphabets.get(encoding) as Uint8Array[];
}

function viewOfCodePage({ offset, bytes, isEnd }: Window, alphabet: readonly Uint8Array[]): View {
  const fromFile = (given: number): number => {
    const count = Math.min(given - offset, bytes.length);
    let length = count;
    for (let i = 0; i < count; i++) if (bytes[i] >= 0x80) length += alphabet[bytes[i]].length - 1;
    return length;
  };
  const text = new Uint8Array(fromFile(Infinity));
  for (let i = 0, at = 0; i < bytes.length; i++) {
    if (bytes[i] < 0x80) text[at++] = bytes[i];
    else for (const byte of alphabet[bytes[i]]) text[at++] = byte;
  }
  const toFile = (given: number): number => {
    let characters = 0;
    for (let i = 0; i < given; i++) if ((text[i] & 0xc0) !== 0x80) characters++;
    return offset + characters;
  };
  return { bytes: text, isEnd, fromFile, toFile };
}

/** It throws `Malformed` or `LooksWestern`, with offsets in the file, unless the encoding fits. */
export function viewOf(window: Window, coding: Coding): View {
  const { offset, bytes, isEnd } = window;
  const { encoding, isGuess } = coding;
  if (encoding === 'utf-8' || isGuess) checkEncoding(window, coding);
  if (encoding !== 'utf-8' && !isDecodedInOrder(encoding))
    return viewOfCodePage(window, alphabetOf(encoding));
  return {
    bytes,
    isEnd,
    fromFile: (at) => Math.min(at - offset, bytes.length),
    toFile: (at) => at + offset,
  };
}
