const [STOP, TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
];
const STRUCT = 12;
const LONG_LIST = 15;
const MOST_DEPTH = 32;
const LONGEST_NUMBER = 10;

/**
 * Walks the Thrift struct at `start`, and throws unless it ends within the bytes. hyparquet would set
 * aside a list of whatever length is stated, and take quadratic time over an endless number.
 */
export function checkThrift(bytes: Uint8Array, start: number): void {
  let at = start;
  const cutShort = (): Error => new Error('a header runs past its end');
  const byte = (): number => {
    if (at >= bytes.length) throw cutShort();
    return bytes[at++];
  };
  const number = (): number => {
    for (let i = 0, value = 0, factor = 1; i < LONGEST_NUMBER; i++, factor *= 128) {
      const next = byte();
      value += (next & 127) * factor;
      if (next < 128) return value;
    }
    throw new Error('a header has a number without an end');
  };
  const skip = (type: number, depth: number): void => {
    if (depth > MOST_DEPTH) throw new Error('a header is nested too deeply');
    if (type === I16 || type === I32 || type === I64) number();
    else if (type === STRUCT) {
      for (let field = byte(); (field & 15) !== STOP; field = byte()) {
        if (field >> 4 === 0) number();
        // A field's own byte tells a boolean.
        if ((field & 15) > FALSE) skip(field & 15, depth + 1);
      }
    } else if (type === LIST) {
      const header = byte();
      const length = header >> 4 === LONG_LIST ? number() : header >> 4;
      for (let i = 0; i < length; i++) skip(header & 15, depth + 1);
    } else if (type === BINARY) at = number() + at;
    else if (type === DOUBLE) at += 8;
    else if (type >= TRUE && type <= BYTE) at++;
    else throw new Error('a header has a field of an unknown type');
    if (at > bytes.length) throw cutShort();
  };
  skip(STRUCT, 0);
}
