const [STOP, TRUE, FALSE, BYTE, I16, , I64, DOUBLE, BINARY, LIST] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
export const STRUCT = 12;
const LONG_LIST = 15;
const MOST_DEPTH = 32;
const LONGEST_NUMBER = 10;

function cutShort(): Error {
  return new Error('a header runs past its end');
}

function endless(): Error {
  return new Error('a header has a number without an end');
}

/**
 * A place in bytes of Thrift's compact protocol. Each method passes over one value of the given type,
 * and gives nothing if that is not the type that it reads. No stated length is trusted.
 */
export class Thrift {
  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
  ) {}

  /** Exact up to 2^52. */
  integer(type: number): number | undefined {
    if (type < I16 || type > I64) return this.skip(type);
    const zigzag = this.#varint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  flag(type: number): boolean | undefined {
    return type <= FALSE ? type === TRUE : this.skip(type);
  }

  binary(type: number): Uint8Array | undefined {
    if (type !== BINARY) return this.skip(type);
    const length = this.#varint();
    this.#advance(length);
    return this.bytes.subarray(this.at - length, this.at);
  }

  /** `read` must pass over each field. */
  struct(type: number, read: (id: number, type: number) => unknown): true | undefined {
    if (type !== STRUCT) return this.skip(type);
    for (let id = 0, field = this.#byte(); (field & 15) !== STOP; field = this.#byte()) {
      id = field >> 4 === 0 ? (this.integer(I16) as number) : id + (field >> 4);
      read(id, field & 15);
    }
    return true;
  }

  /** For a list of structs, each of which `read` must pass over. */
  list<Item>(type: number, read: (type: number) => Item): Item[] | undefined {
    if (type !== LIST) return this.skip(type);
    const header = this.#byte();
    const items: Item[] = [];
    for (let left = this.#listLength(header); left > 0; left--) {
      if ((header & 15) !== STRUCT) throw new Error('a header has a list of the wrong type');
      items.push(read(STRUCT));
    }
    return items;
  }

  skip(type: number, depth = 0): undefined {
    if (depth > MOST_DEPTH) throw new Error('a header is nested too deeply');
    if (type >= I16 && type <= I64) this.#varint();
    else if (type === STRUCT) this.#skipStruct(depth);
    else if (type === BINARY) this.#advance(this.#varint());
    else if (type === LIST) {
      const header = this.#byte();
      // A field's own byte tells a boolean, but in a list each has a byte.
      const itemType = (header & 15) === TRUE || (header & 15) === FALSE ? BYTE : header & 15;
      for (let left = this.#listLength(header); left > 0; left--) this.skip(itemType, depth + 1);
    } else if (type === BYTE || type === DOUBLE) this.#advance(type === BYTE ? 1 : 8);
    else if (type !== TRUE && type !== FALSE)
      throw new Error('a header has a field of an unknown type');
  }

  /** The usual fields are passed without a call, since a large footer meets this before it is compiled. */
  #skipStruct(outerDepth: number): void {
    const { bytes } = this;
    let { at } = this;
    for (let depth = outerDepth + 1; depth > outerDepth;) {
      // Past the end every field reads as a stop.
      const field = bytes[at++];
      const type = field & 15;
      if (type === STOP) depth--;
      else if (field > 15 && type >= I16 && type <= I64) {
        const start = at;
        while (bytes[at++] > 127);
        if (at - start > LONGEST_NUMBER) throw endless();
      } else if (field > 15 && type === BINARY && bytes[at] < 128) at += bytes[at] + 1;
      else if (field > 15 && type === STRUCT && depth < MOST_DEPTH) depth++;
      else {
        this.at = at;
        if (field < 16) this.#varint();
        if (type > FALSE) this.skip(type, depth);
        at = this.at;
      }
    }
    if (at > bytes.length) throw cutShort();
    this.at = at;
  }

  #listLength(header: number): number {
    return header >> 4 === LONG_LIST ? this.#varint() : header >> 4;
  }

  #advance(length: number): void {
    if (length > this.bytes.length - this.at) throw cutShort();
    this.at += length;
  }

  #byte(): number {
    if (this.at >= this.bytes.length) throw cutShort();
    return this.bytes[this.at++];
  }

  #varint(): number {
    for (let i = 0, value = 0, factor = 1; i < LONGEST_NUMBER; i++, factor *= 128) {
      const next = this.#byte();
      value += (next & 127) * factor;
      if (next < 128) return value;
    }
    throw endless();
  }
}
