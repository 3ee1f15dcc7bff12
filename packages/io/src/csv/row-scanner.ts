import { decodeUtf8 } from '@ballpark/core';
import { MOST_ROW_BYTES, type Text } from '../text/text-format.js';
import { BACKSLASH, CR, LF, MOST_COLUMNS, SPACE, TAB, type Dialect } from './layout.js';

/** A little less than a row, so that an open quote is a malformed row in a file of any size. */
const LONGEST_QUOTE = MOST_ROW_BYTES - (1 << 20);

const isBreak = (byte: number): boolean => byte === LF || byte === CR;

/** Where the line after the one at `at` starts, or `undefined` if that takes more bytes. */
export function nextLine({ bytes, isEnd }: Text, at: number): number | undefined {
  while (at < bytes.length && !isBreak(bytes[at])) at++;
  if (at + (bytes[at] === CR ? 1 : 0) >= bytes.length) return isEnd ? bytes.length : undefined;
  return at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
}

/** The bytes of a cell, whose `end` is a complement if it has escapes. */
export function cellBytes(
  bytes: Uint8Array,
  start: number,
  end: number,
  { quote, escape }: Dialect,
): Uint8Array {
  if (end >= 0) return bytes.subarray(start, end);
  const plain = new Uint8Array(~end - start);
  let length = 0;
  for (let at = start; at < ~end; at++) {
    const next = bytes[at + 1];
    if (bytes[at] === quote || (bytes[at] === escape && (next === quote || next === escape))) at++;
    plain[length++] = bytes[at];
  }
  return plain.subarray(0, length);
}

/** Cuts one row at a time into fields. It defines the syntax, of which `splitRows` does the usual part. */
export class RowScanner {
  /** The start and end of each field, inside any quotes. */
  readonly spans: number[] = [];
  count = 0;
  /** A quote at this offset opens a field that is not properly closed. Otherwise -1. */
  badQuote = -1;
  hasStrayQuote = false;
  /** A field starts with a quote that is taken as text. */
  hasStrayStart = false;

  constructor(
    private readonly source: Text,
    private readonly dialect: Dialect,
  ) {}

  /** Gives where the next row starts, or `undefined` if that takes more bytes. */
  scan(at: number): number | undefined {
    const { bytes, isEnd } = this.source;
    const { separator, quote } = this.dialect;
    this.count = 0;
    this.badQuote = -1;
    this.hasStrayQuote = this.hasStrayStart = false;
    for (; ; at++) {
      const open = this.#afterSpaces(at);
      const close = bytes[open] === quote ? this.closingQuote(open + 1) : undefined;
      const after = close === undefined ? at : this.#afterSpaces((close < 0 ? ~close : close) + 1);
      const isNeverClosed = close === bytes.length && close - open > LONGEST_QUOTE;
      if (after >= bytes.length && !isEnd && !isNeverClosed) return undefined;
      if (close !== undefined && after <= bytes.length && this.endsField(after)) {
        this.#add(open + 1, close);
        at = after;
      } else if (close === undefined || this.#isStray(open, after)) {
        const start = at;
        this.hasStrayStart ||= close !== undefined;
        for (; !this.endsField(at); at++) if (bytes[at] === quote) this.hasStrayQuote = true;
        this.#add(start, at);
      } else {
        this.badQuote = open;
        return nextLine(this.source, open);
      }
      if (bytes[at] !== separator) return nextLine(this.source, at);
    }
  }

  /** From inside quotes. It is the length of the bytes if none is found, and a complement after escapes. */
  closingQuote(at: number): number {
    const { bytes } = this.source;
    const { quote, escape } = this.dialect;
    let flip = 0;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte !== quote && byte !== escape) continue;
      if (bytes[at + 1] === quote || bytes[at + 1] === byte) [at, flip] = [at + 1, ~0];
      else if (byte === quote) return at ^ flip;
    }
    return bytes.length;
  }

  endsField(at: number): boolean {
    const byte = this.source.bytes[at];
    return byte === this.dialect.separator || isBreak(byte) || byte === undefined;
  }

  /** Whether the fields from this one on have nothing but spaces. */
  isEmptyFrom(field: number): boolean {
    const { bytes } = this.source;
    for (; field < Math.min(this.count, MOST_COLUMNS); field++) {
      const end = this.spans[2 * field + 1];
      let at = this.spans[2 * field];
      while (at < end && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
      if (at !== end) return false;
    }
    return this.count <= MOST_COLUMNS;
  }

  text(field: number): string {
    const [start, end] = [this.spans[2 * field], this.spans[2 * field + 1]];
    return decodeUtf8(cellBytes(this.source.bytes, start, end, this.dialect));
  }

  #add(start: number, end: number): void {
    if (this.count < MOST_COLUMNS) {
      this.spans[2 * this.count] = start;
      this.spans[2 * this.count + 1] = end;
    }
    this.count++;
  }

  #afterSpaces(at: number): number {
    if (this.dialect.separator !== SPACE) while (this.source.bytes[at] === SPACE) at++;
    return at;
  }

  /** Only between tabs is a quote that nothing on its line closes more likely text than damage. */
  #isStray(open: number, after: number): boolean {
    const { allowsStrayQuotes, separator } = this.dialect;
    const { bytes } = this.source;
    if (!allowsStrayQuotes || bytes[after - 2] === BACKSLASH) return false;
    if (separator === TAB) return true;
    return after <= bytes.length && !bytes.subarray(open, after).some(isBreak);
  }
}
