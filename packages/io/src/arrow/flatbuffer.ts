import { dataViewOf, decodeUtf8 } from '@ballpark/core';

/** A little-endian 64-bit integer. Beyond ±2^53 it is rounded, which no check of a size minds. */
export function int64At(view: DataView, at: number): number {
  return view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
}

/** Structs of 64-bit numbers, end to end. */
export interface StructList {
  readonly length: number;
  at(index: number, member: number): number;
}

/**
 * A table of FlatBuffers, in which Arrow keeps its metadata. A member is asked for by its position
 * in the table's definition. Nothing is taken on trust: a read outside the bytes throws.
 */
export class FlatTable {
  private constructor(
    private readonly view: DataView,
    private readonly start: number,
  ) {}

  static rootOf(bytes: Uint8Array): FlatTable {
    const view = dataViewOf(bytes);
    return new FlatTable(view, view.getUint32(0, true));
  }

  get byteLength(): number {
    return this.view.byteLength;
  }

  /** Where a member is, or 0 if it is left out. */
  #find(slot: number): number {
    const { view, start } = this;
    const slots = start - view.getInt32(start, true);
    const entry = 4 + 2 * slot;
    const offset = entry < view.getUint16(slots, true) ? view.getUint16(slots + entry, true) : 0;
    return offset && start + offset;
  }

  #follow(at: number): number {
    return at && at + this.view.getUint32(at, true);
  }

  #vector(slot: number, itemBytes: number): [first: number, length: number] {
    const at = this.#follow(this.#find(slot));
    const length = at && this.view.getUint32(at, true);
    if (at + 4 + length * itemBytes > this.byteLength)
      throw new Error('a list runs past the end of the metadata');
    return [at + 4, length];
  }

  integer(slot: number, bits: 8 | 16 | 32 | 64, fallback = 0): number {
    const at = this.#find(slot);
    if (at === 0) return fallback;
    if (bits === 8) return this.view.getUint8(at);
    if (bits === 16) return this.view.getInt16(at, true);
    return bits === 32 ? this.view.getInt32(at, true) : int64At(this.view, at);
  }

  text(slot: number): string {
    const [first, length] = this.#vector(slot, 1);
    return decodeUtf8(new Uint8Array(this.view.buffer, this.view.byteOffset + first, length));
  }

  table(slot: number): FlatTable | undefined {
    const at = this.#follow(this.#find(slot));
    return at ? new FlatTable(this.view, at) : undefined;
  }

  requiredTable(slot: number): FlatTable {
    const table = this.table(slot);
    if (!table) throw new Error('a part of the metadata is missing');
    return table;
  }

  tables(slot: number): FlatTable[] {
    const [first, length] = this.#vector(slot, 4);
    return Array.from({ length }, (_, i) => new FlatTable(this.view, this.#follow(first + 4 * i)));
  }

  structs(slot: number, members: number): StructList {
    const [first, length] = this.#vector(slot, 8 * members);
    return {
      length,
      at: (index, member) => {
        if (!(index >= 0 && index < length)) throw new Error('it does not match the schema');
        return int64At(this.view, first + 8 * (members * index + member));
      },
    };
  }
}
