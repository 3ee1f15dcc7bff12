import {
  allocate,
  encodeUtf8,
  gather,
  inScratch,
  invalidArgument,
  quote,
  type BytesColumn,
} from '@ballpark/core';
import { kernelsFor } from '../wasm/kernels.js';
import { skipCharacters } from './text.js';

const ANY_CHARACTER = -1;

/** The part of a pattern between two `%`. */
interface Piece {
  /** Bytes, and `ANY_CHARACTER` for `_`. */
  readonly items: Int16Array;
  /** How far a search may move on, by the byte under the piece's end. Absent if it has a `_`. */
  readonly skips: Uint8Array | undefined;
}

function toPiece(parts: readonly number[]): Piece {
  const items = Int16Array.from(parts);
  if (parts.includes(ANY_CHARACTER)) return { items, skips: undefined };
  const skips = new Uint8Array(256).fill(Math.min(items.length, 255));
  for (let i = 0; i < items.length - 1; i++) skips[items[i]] = Math.min(items.length - 1 - i, 255);
  return { items, skips };
}

/** Where a match of the piece that starts at `start` ends, or -1. */
function matchAt({ items }: Piece, data: Uint8Array, start: number, end: number): number {
  let at = start;
  for (let i = 0; i < items.length; i++) {
    if (at >= end) return -1;
    if (items[i] === ANY_CHARACTER) at = skipCharacters(data, at, end, 1);
    else if (data[at++] !== items[i]) return -1;
  }
  return at;
}

/** Where the first match of the piece ends, or -1. */
function search(piece: Piece, data: Uint8Array, start: number, end: number): number {
  const { items, skips } = piece;
  if (!skips) {
    for (let at = start; at < end; at = skipCharacters(data, at, end, 1)) {
      const matchEnd = matchAt(piece, data, at, end);
      if (matchEnd >= 0) return matchEnd;
    }
    return -1;
  }
  const last = items.length - 1;
  const lastByte = items[last];
  for (let at = start + last; at < end; at += skips[data[at]]) {
    if (data[at] === lastByte && matchAt(piece, data, at - last, end) >= 0) return at + 1;
  }
  return -1;
}

function matchesEnd(piece: Piece, data: Uint8Array, start: number, end: number): boolean {
  const latest = end - piece.items.length;
  if (piece.skips) return latest >= start && matchAt(piece, data, latest, end) === end;
  for (let at = start; at <= latest; at = skipCharacters(data, at, end, 1)) {
    if (matchAt(piece, data, at, end) === end) return true;
  }
  return false;
}

/** A pattern of SQL's `LIKE`. Each piece takes its first match, so it never backtracks. */
export class LikePattern {
  readonly #first: Piece;
  readonly #middle: readonly Piece[];
  readonly #last: Piece | undefined;

  constructor(pattern: string, escape: string) {
    const pieces: number[][] = [[]];
    let isEscaped = false;
    for (const character of pattern) {
      const piece = pieces[pieces.length - 1];
      if (!isEscaped && character === escape) isEscaped = true;
      else if (!isEscaped && character === '%') pieces.push([]);
      else if (!isEscaped && character === '_') piece.push(ANY_CHARACTER);
      else {
        piece.push(...encodeUtf8(character));
        isEscaped = false;
      }
    }
    if (isEscaped) throw invalidArgument(`The pattern ${quote(pattern)} ends in its escape.`);
    const [first, ...rest] = pieces.map(toPiece);
    this.#first = first;
    this.#last = rest.pop();
    this.#middle = rest.filter((piece) => piece.items.length > 0);
  }

  /**
   * For the given rows, or else all: a negative number where the plain pieces between two `%` do not
   * occur in order, so that `test` need not be asked. Nothing if that cannot be found out quickly.
   */
  screen(
    { data, starts, ends }: BytesColumn,
    rows: Int32Array | undefined,
  ): Int32Array | undefined {
    const plain = this.#middle.filter((piece) => piece.skips);
    if (plain.length === 0 || !kernelsFor(data)) return undefined;
    const cursors = rows ? gather(starts, rows) : allocate(Int32Array, starts.length);
    if (!rows) cursors.set(starts);
    const limits = rows ? gather(ends, rows) : inScratch(ends);
    for (const { items } of plain) {
      const text = inScratch(Uint8Array.from(items));
      kernelsFor(cursors, limits, text)?.skipPastText(
        data.byteOffset,
        cursors.byteOffset,
        limits.byteOffset,
        cursors.length,
        text.byteOffset,
        text.length,
      );
    }
    return cursors;
  }

  /** 1 for a match, and otherwise 0. */
  test(data: Uint8Array, start: number, end: number): number {
    let at = matchAt(this.#first, data, start, end);
    if (!this.#last) return at === end ? 1 : 0;
    for (let i = 0; i < this.#middle.length && at >= 0; i++) {
      at = search(this.#middle[i], data, at, end);
    }
    return at >= 0 && matchesEnd(this.#last, data, at, end) ? 1 : 0;
  }
}
