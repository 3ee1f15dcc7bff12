import { expandBlock, startFrame } from './block';
import { checksumOf } from './checksum';
import { MOST_BLOCK_BYTES } from './literals';

const FRAME_MAGIC: u32 = 0xfd2fb528;
const SKIPPABLE_MAGIC: u32 = 0x184d2a5;
const SINGLE_SEGMENT: u32 = 32;
const RESERVED_FLAG: u32 = 8;
const CHECKSUM: u32 = 4;
const RAW_BLOCK: u32 = 0;
const REPEATED_BLOCK: u32 = 1;
const COMPRESSED_BLOCK: u32 = 2;

let from: usize = 0;

function takeNumber(size: u32): u64 {
  const value = size == 0 ? 0 : load<u64>(from) & (u64.MAX_VALUE >> (64 - 8 * size));
  from += size;
  return value;
}

/** Gives the end of its output, or 0 if it is unsound or needs a dictionary. */
function expandFrame(sourceEnd: usize, frame: usize, targetEnd: usize, room: usize): usize {
  const flags = u32(takeNumber(1));
  const isSingle = (flags & SINGLE_SEGMENT) != 0;
  if (!isSingle) from++;
  if (flags & RESERVED_FLAG || takeNumber((1 << (flags & 3)) >> 1) != 0) return 0;
  const sizeBytes: u32 = flags >> 6 == 0 ? u32(isSingle) : 1 << (flags >> 6);
  const statedSize = takeNumber(sizeBytes) + (sizeBytes == 2 ? 256 : 0);

  startFrame();
  let to = frame;
  for (let header: u32 = 0; (header & 1) == 0;) {
    header = u32(takeNumber(3));
    const kind = (header >> 1) & 3;
    const size = header >> 3;
    const end = from + (kind == REPEATED_BLOCK ? 1 : size);
    if (end > sourceEnd || size > MOST_BLOCK_BYTES || kind > COMPRESSED_BLOCK) return 0;
    if (kind == COMPRESSED_BLOCK) {
      to = expandBlock(from, end, to, frame, targetEnd, room);
      if (to == 0) return 0;
    } else {
      if (size > targetEnd - to) return 0;
      if (kind == RAW_BLOCK) memory.copy(to, from, size);
      else memory.fill(to, load<u8>(from), size);
      to += size;
    }
    from = end;
  }
  if (sizeBytes > 0 && statedSize != u64(to - frame)) return 0;
  if (flags & CHECKSUM && u32(takeNumber(4)) != checksumOf(frame, to)) return 0;
  return to;
}

/**
 * Decompresses Zstandard frames, with `room` for the 128 kB of a block's literals. False unless they
 * are sound and fill the target exactly.
 */
export function unzstd(
  source: usize,
  sourceSize: usize,
  target: usize,
  targetSize: usize,
  room: usize,
): bool {
  const sourceEnd = source + sourceSize;
  const targetEnd = target + targetSize;
  let to = target;
  for (from = source; from < sourceEnd;) {
    const magic = u32(takeNumber(4));
    if (magic >> 4 == SKIPPABLE_MAGIC) {
      const size = takeNumber(4);
      if (u64(from) + size > u64(sourceEnd)) return false;
      from += usize(size);
      continue;
    }
    if (magic != FRAME_MAGIC) return false;
    to = expandFrame(sourceEnd, to, targetEnd, room);
    if (to == 0) return false;
  }
  return from == sourceEnd && to == targetEnd;
}
