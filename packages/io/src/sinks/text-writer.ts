import { ByteWriter, encodeUtf8 } from '@ballpark/core';

const [MINUS, POINT, ZERO] = encodeUtf8('-.0');
const MOST_SAFE_DIGITS = 16;
// Up to this length, a loop is quicker than a call of set().
const SHORT_COPY = 8;

/** Builds UTF-8 without the strings that joining cells and encoding them would make. */
export class TextWriter extends ByteWriter {
  bytes(bytes: Uint8Array): void {
    const count = bytes.length;
    this.reserve(count);
    const { data, length } = this;
    if (count > SHORT_COPY) data.set(bytes, length);
    else for (let i = 0; i < count; i++) data[length + i] = bytes[i];
    this.length = length + count;
  }

  text(text: string): void {
    this.reserve(text.length);
    const { data, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 0x80) return this.bytes(encodeUtf8(text));
      data[length + i] = code;
    }
    this.length += text.length;
  }

  /** Writes a safe integer, with a point before its last `scale` digits. */
  decimal(unscaled: number, scale: number): void {
    this.reserve(MOST_SAFE_DIGITS + scale + '-0.'.length);
    const { data } = this;
    if (unscaled < 0) data[this.length++] = MINUS;
    let rest = Math.abs(unscaled);
    let digits = 1;
    for (let bound = 10; bound <= rest; bound *= 10) digits++;
    digits = Math.max(digits, scale + 1);
    this.length += scale > 0 ? digits + 1 : digits;
    for (let place = 0, at = this.length; place < digits; place++) {
      if (place === scale && scale > 0) data[--at] = POINT;
      const tens = Math.floor(rest / 10);
      data[--at] = ZERO + (rest - 10 * tens);
      rest = tens;
    }
  }

  /** A copy of what has been written, after which the writer is empty. */
  take(): Uint8Array {
    const chunk = this.data.slice(0, this.length);
    this.length = 0;
    return chunk;
  }
}
