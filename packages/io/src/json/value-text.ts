import { ByteWriter } from '@ballpark/core';
import type { Scanner } from './scanner.js';
import { stringAt, writeString } from './strings.js';
import { Byte, isString, Token, type Span } from './tokens.js';

/** Leaves out the blanks, so that the text does not depend on how the file is indented. */
function writeCompact(scanner: Scanner, start: number, writer: ByteWriter): void {
  scanner.at = start;
  let depth = 0;
  do {
    const byte = scanner.peek();
    const from = scanner.at;
    if (byte === Byte.Quote) scanner.head();
    else scanner.at++;
    if (byte === Byte.OpenList || byte === Byte.OpenObject) depth++;
    if (byte === Byte.CloseList || byte === Byte.CloseObject) {
      depth--;
      if (writer.data[writer.length - 1] === Byte.Comma) writer.length--;
    }
    writer.write(scanner.bytes, from, scanner.at);
  } while (depth > 0);
}

/** A string's contents, or any other value's JSON. The scanner ends up after a list or an object. */
export function writeText(scanner: Scanner, { token, start, end }: Span, writer: ByteWriter): void {
  if (token === Token.String) writer.write(scanner.bytes, start + 1, end - 1);
  else if (token === Token.EscapedString) writeString(scanner.bytes, start, end, writer);
  else if (token >= Token.List) writeCompact(scanner, start, writer);
  else writer.write(scanner.bytes, start, end);
}

/** The same, in memory of its own. */
export function textOf(scanner: Scanner, span: Span): Uint8Array {
  if (isString(span.token)) return stringAt(scanner.bytes, span.start, span.end);
  const writer = new ByteWriter();
  writeText(scanner, span, writer);
  return writer.data.slice(0, writer.length);
}
