import { dataViewOf } from '@ballpark/core';
import { Malformed, type Text } from '../text/text-format.js';
import { keyAt } from './keys.js';
import { scanNumber, scanWord } from './literals.js';
import { checkEnd, unexpected } from './problems.js';
import { plainEnd, scanRestOfString } from './strings.js';
import { Byte, isBlank, isDigit, isLineBreak, Token, type Span } from './tokens.js';

const MOST_DEPTH = 256;

/** A position in JSON, which checks the syntax of all that it passes. Its span is the last value. */
export class Scanner implements Text, Span {
  readonly bytes: Uint8Array;
  readonly isEnd: boolean;
  readonly warnings = new Set<string>();
  private readonly words: DataView;
  token = Token.Null;
  start = 0;
  end = 0;

  constructor(
    text: Text,
    public at: number,
  ) {
    this.bytes = text.bytes;
    this.isEnd = text.isEnd;
    this.words = dataViewOf(text.bytes);
  }

  /** Moves past blanks and comments, and gives the byte there. */
  peek(): number {
    const byte = this.at < this.bytes.length ? this.bytes[this.at] : 0;
    return byte > Byte.Space && byte !== Byte.Slash ? byte : this.peekPastBlanks();
  }

  private peekPastBlanks(): number {
    const { bytes } = this;
    for (let at = this.at; at < bytes.length; at++) {
      const byte = bytes[at];
      if (isBlank(byte)) continue;
      this.at = at;
      if (byte !== Byte.Slash) return byte;
      if (at + 1 === bytes.length) checkEnd(this);
      if (bytes[at + 1] !== Byte.Slash) return byte;
      at = this.lineEnd(at);
    }
    checkEnd(this);
    this.at = bytes.length;
    return Byte.End;
  }

  lineEnd(from: number): number {
    const { bytes } = this;
    for (let at = from; at < bytes.length; at++) if (isLineBreak(bytes[at])) return at;
    checkEnd(this);
    return bytes.length;
  }

  /** Moves past a scalar, but only up to a list or an object, whose `end` is then not known. */
  head(): Token {
    const byte = this.peek();
    this.start = this.at;
    if (byte === Byte.Quote) this.token = this.string();
    else if (isDigit(byte) || byte === Byte.Minus) this.token = scanNumber(this);
    else if (byte === Byte.OpenObject) this.token = Token.Object;
    else if (byte === Byte.OpenList) this.token = Token.List;
    else this.token = scanWord(this);
    this.end = this.at;
    return this.token;
  }

  /** Moves past a whole value, which has `depth` lists and objects around it. */
  value(depth: number): void {
    if (this.head() >= Token.List) this.container(depth);
  }

  private container(depth: number): void {
    const { token, start } = this;
    if (depth >= MOST_DEPTH) {
      throw new Malformed(start, `lists and objects are nested more than ${MOST_DEPTH} deep`);
    }
    const closer = token === Token.List ? Byte.CloseList : Byte.CloseObject;
    for (let more = this.enter(start, closer); more; more = this.advance(closer)) {
      if (token === Token.Object) {
        this.keyString();
        this.colon();
      }
      this.value(depth + 1);
    }
    this.token = token;
    this.start = start;
    this.end = this.at;
  }

  /** Moves into the list or object at `start`, or past it if it is empty. Gives whether it has more. */
  enter(start: number, closer: Byte): boolean {
    this.at = start + 1;
    return !this.take(closer);
  }

  /** Moves on from an item or a member, and gives whether another follows. The last may have a comma. */
  advance(closer: Byte): boolean {
    if (this.take(Byte.Comma)) return !this.take(closer);
    if (this.take(closer)) return false;
    throw unexpected(this, this.at, `a comma or "${String.fromCharCode(closer)}"`);
  }

  take(byte: Byte): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  /** Whether the bytes here are the same as those at `start`, of which there are at least four. */
  repeats(start: number, length: number): boolean {
    const { words, at } = this;
    if (at + length > this.bytes.length) return false;
    const last = length - 4;
    for (let i = 0; i < last; i += 4) {
      if (words.getInt32(at + i, true) !== words.getInt32(start + i, true)) return false;
    }
    return words.getInt32(at + last, true) === words.getInt32(start + last, true);
  }

  /** Moves past a key, but not its colon. */
  key(): string {
    const start = this.keyString();
    return keyAt(this.bytes, start, this.at);
  }

  colon(): void {
    if (!this.take(Byte.Colon)) throw unexpected(this, this.at, 'a colon');
  }

  private keyString(): number {
    if (this.peek() !== Byte.Quote) throw unexpected(this, this.at, 'a key in double quotes');
    const start = this.at;
    this.string();
    return start;
  }

  private string(): Token {
    const end = plainEnd(this.words, this.at + 1, this.bytes.length);
    if (this.bytes[end] !== Byte.Quote) return scanRestOfString(this, end);
    this.at = end + 1;
    return Token.String;
  }
}
