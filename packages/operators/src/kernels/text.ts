// String functions over spans of UTF-8, so that no row becomes a JavaScript string.

import { decodeUtf8, encodeUtf8, type ByteWriter } from '@ballpark/core';

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

export function countCharacters(data: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let i = start; i < end; i++) if (!isContinuation(data[i])) count++;
  return count;
}

/** The offset after `count` characters, or `end` if there are fewer. */
export function skipCharacters(
  data: Uint8Array,
  start: number,
  end: number,
  count: number,
): number {
  let at = start;
  for (let left = count; left > 0 && at < end; left--) {
    do at++;
    while (at < end && isContinuation(data[at]));
  }
  return at;
}

/** Whether `part` lies at `at`, within `data` up to `end`. */
export function occursAt(
  data: Uint8Array,
  at: number,
  end: number,
  part: Uint8Array,
  partStart: number,
  partEnd: number,
): boolean {
  if (end - at < partEnd - partStart) return false;
  for (let i = partStart; i < partEnd; i++) if (data[at++] !== part[i]) return false;
  return true;
}

/** The offset at which `part` first occurs, or -1. */
export function findBytes(
  data: Uint8Array,
  start: number,
  end: number,
  part: Uint8Array,
  partStart: number,
  partEnd: number,
): number {
  for (let at = start; at <= end - (partEnd - partStart); at++) {
    if (occursAt(data, at, end, part, partStart, partEnd)) return at;
  }
  return -1;
}

export function writeReplaced(
  writer: ByteWriter,
  data: Uint8Array,
  start: number,
  end: number,
  old: Uint8Array,
  oldStart: number,
  oldEnd: number,
  fresh: Uint8Array,
  freshStart: number,
  freshEnd: number,
): void {
  let at = start;
  while (oldEnd > oldStart) {
    const found = findBytes(data, at, end, old, oldStart, oldEnd);
    if (found < 0) break;
    writer.write(data, at, found);
    writer.write(fresh, freshStart, freshEnd);
    at = found + oldEnd - oldStart;
  }
  writer.write(data, at, end);
}

/** Each character maps to one, where JavaScript would make "SS" of "ß", or mind a sigma's place. */
function recaseCharacter(character: string, toUpper: boolean): string {
  if (!toUpper) return [...character.toLowerCase()][0];
  if (character === 'ß') return 'ẞ';
  const upper = character.toUpperCase();
  return [...upper].length === 1 ? upper : character;
}

export function recase(text: string, toUpper: boolean): string {
  return Array.from(text, (character) => recaseCharacter(character, toUpper)).join('');
}

export function writeRecased(
  writer: ByteWriter,
  data: Uint8Array,
  start: number,
  end: number,
  toUpper: boolean,
): void {
  writer.reserve(end - start);
  const firstLetter = toUpper ? 0x61 : 0x41;
  let at = start;
  for (; at < end && data[at] < 0x80; at++) {
    const isLetter = data[at] >= firstLetter && data[at] < firstLetter + 26;
    writer.data[writer.length++] = isLetter ? data[at] ^ 0x20 : data[at];
  }
  if (at === end) return;
  const rest = encodeUtf8(recase(decodeUtf8(data, at, end), toUpper));
  writer.write(rest, 0, rest.length);
}

/** Unicode's space separators, which leave out tabs and line breaks. */
function isSpace(data: Uint8Array, start: number, end: number): boolean {
  return end - start === 1 ? data[start] === 0x20 : /\p{Zs}/u.test(decodeUtf8(data, start, end));
}

export function afterSpaces(data: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end) {
    const next = skipCharacters(data, at, end, 1);
    if (!isSpace(data, at, next)) break;
    at = next;
  }
  return at;
}

export function beforeSpaces(data: Uint8Array, start: number, end: number): number {
  let at = end;
  while (at > start) {
    let previous = at - 1;
    while (previous > start && isContinuation(data[previous])) previous--;
    if (!isSpace(data, previous, at)) break;
    at = previous;
  }
  return at;
}
