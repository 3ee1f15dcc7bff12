// What the first byte of a Snappy element says, in tables with four bytes for each tag. Kinds of
// element follow each other at random, so looking one up is cheaper than branching on it.

export const LITERAL: u32 = 0;
export const FARTHEST_COPY: u32 = 3;
export const LONGEST_COPY: u32 = 64;
/** A longer literal has its size in the bytes after its tag. */
export const LONGEST_TAGGED_LITERAL: u32 = 60;
/** The size of an element that no quick loop takes. It is beyond every distance. */
export const UNUSUAL: u32 = 1 << 28;

const SIZES = memory.data(1024, 16);
const DISTANCE_MASKS = memory.data(1024, 16);
const DISTANCE_BASES = memory.data(1024, 16);
for (let tag: u32 = 0; tag < 256; tag++) {
  const kind = tag & 3;
  const size = kind == 1 ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
  const isUsual = kind == LITERAL ? size <= LONGEST_TAGGED_LITERAL : kind != FARTHEST_COPY;
  store<u32>(SIZES + 4 * tag, isUsual ? size : UNUSUAL);
  store<u32>(DISTANCE_MASKS + 4 * tag, (1 << (8 * kind)) - 1);
  store<u32>(DISTANCE_BASES + 4 * tag, kind == LITERAL ? size : kind == 1 ? (tag >> 5) << 8 : 0);
}

export function sizeOf(tag: u32): u32 {
  return load<u32>(4 * tag, SIZES);
}

/** From a usual tag and the bytes after it. A literal gets its size, like a copy without overlap. */
export function distanceOf(tag: u32, after: u32): u32 {
  return (after & load<u32>(4 * tag, DISTANCE_MASKS)) + load<u32>(4 * tag, DISTANCE_BASES);
}
