import { afterVarint, readVarint } from './varint';

// Row n holds the lanes that repeat the first n bytes of a vector.
const REPEATS = memory.data(16 * 16, 16);
for (let period: usize = 1; period < 16; period++) {
  for (let lane: usize = 0; lane < 16; lane++)
    store<u8>(REPEATS + 16 * period + lane, lane % period);
}

/** Decompresses a raw Snappy block. False unless it is sound and fills the target exactly. */
export function unsnappy(source: usize, sourceSize: usize, target: usize, targetSize: usize): bool {
  const sourceEnd = source + sourceSize;
  const targetEnd = target + targetSize;
  if (readVarint(source, sourceEnd) != u64(targetSize)) return false;
  let from = afterVarint;
  let to = target;

  while (from < sourceEnd && to < targetEnd) {
    const tag: usize = load<u8>(from);
    const next: usize = load<u32>(from, 1);
    let size = (tag >> 2) + 1;

    if ((tag & 3) == 0) {
      if (size <= 16) {
        v128.store(to, v128.load(from, 1));
        from += size + 1;
        to += size;
        continue;
      }
      from++;
      if (size > 60) {
        const sizeBytes = size - 60;
        size = (next & (usize(0xffffffff) >> (32 - 8 * sizeBytes))) + 1;
        from += sizeBytes;
      }
      if (size == 0 || from > sourceEnd || size > sourceEnd - from || size > targetEnd - to)
        return false;
      memory.copy(to, from, size);
      from += size;
      to += size;
      continue;
    }

    const isShort = (tag & 3) == 1;
    let distance = select<usize>(((tag >> 5) << 8) | (next & 0xff), next & 0xffff, isShort);
    size = select<usize>(((tag >> 2) & 7) + 4, size, isShort);
    from += (tag & 3) + 1;
    if ((tag & 3) == 3) {
      distance = next;
      from++;
    }
    if (distance - 1 >= to - target) return false;

    const earlier = to - distance;
    if (distance >= size || distance >= 16) {
      v128.store(to, v128.load(earlier));
      for (let done: usize = 16; done < size; done += 16)
        v128.store(to + done, v128.load(earlier + done));
    } else {
      const pattern = i8x16.swizzle(v128.load(earlier), v128.load(REPEATS + 16 * distance));
      const stride = usize(16) - (usize(16) % distance);
      for (let done: usize = 0; done < size; done += stride) v128.store(to + done, pattern);
    }
    to += size;
  }
  return from == sourceEnd && to == targetEnd;
}
