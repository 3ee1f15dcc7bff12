const LF: u32 = 10;
const CR: u32 = 13;
const TAB: u32 = 9;
const SPACE: u32 = 32;

/** Laid out by `csv/split.ts`. A byte that the dialect lacks is above 255. */
@unmanaged
class Split {
  text: usize;
  size: u32;
  limit: u32;
  separator: u32;
  quote: u32;
  escape: u32;
  comment: u32;
  width: u32;
  /** So many of the last fields must be empty. */
  spare: u32;
  /** For each field, where the start and end of its cells go, or 0. */
  targets: usize;
  rows: u32;
  lastRow: u32;
}

function marksIn(bytes: v128, separators: v128): u64 {
  const breaks = v128.or(i8x16.eq(bytes, i8x16.splat(10)), i8x16.eq(bytes, i8x16.splat(13)));
  return u64(i8x16.bitmask(v128.or(breaks, i8x16.eq(bytes, separators))));
}

/** A bit for each of 64 bytes that could end a field. */
function marksAt(at: usize, separators: v128): u64 {
  return (
    inline.always(marksIn(v128.load(at), separators)) |
    (inline.always(marksIn(v128.load(at, 16), separators)) << 16) |
    (inline.always(marksIn(v128.load(at, 32), separators)) << 32) |
    (inline.always(marksIn(v128.load(at, 48), separators)) << 48)
  );
}

/** The next quote or escape, which may lie beyond the text. */
function findQuote(split: Split, at: u32): u32 {
  const quotes = i8x16.splat(i8(split.quote));
  const escapes = i8x16.splat(i8(split.escape));
  for (; at < split.size; at += 16) {
    const bytes = v128.load(split.text + at);
    const found = i8x16.bitmask(v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, escapes)));
    if (found) return at + ctz(found);
  }
  return at;
}

function mayBeEmpty(split: Split, at: u32): bool {
  for (; at < split.size; at++) {
    const byte = u32(load<u8>(split.text + at));
    if (byte != split.separator && byte != split.quote && byte != SPACE && byte != TAB)
      return byte == LF || byte == CR;
  }
  return true;
}

/** No fewer than the lines that end in these bytes. */
export function countBreaks(text: usize, size: u32): u32 {
  let count: u32 = 0;
  for (let at: u32 = 0; at < size; at += 64)
    count += u32(popcnt(marksAt(text + at, i8x16.splat(10))));
  return count;
}

/**
 * Splits rows up to the first that is in any way unusual, and gives where that starts. The end of a
 * cell with a doubled quote is stored as its complement.
 */
export function splitRows(split: Split, rowStart: u32): u32 {
  const text = split.text;
  const size = split.size;
  const quote = split.quote;
  const separator = split.separator;
  const separators = i8x16.splat(i8(separator > 255 ? LF : separator));
  const targets = split.targets;
  const last = split.width - 1;
  let block = rowStart;
  let marks = inline.always(marksAt(text + block, separators));

  while (rowStart < split.limit) {
    if (load<u8>(text + rowStart) == split.comment || inline.always(mayBeEmpty(split, rowStart)))
      break;
    const slot = 8 * split.rows;
    let at = rowStart;
    let end: u32 = 0;
    for (let field: u32 = 0; field <= last; field++) {
      let start = at;
      let first = u32(load<u8>(text + at));
      while (first == SPACE && separator != SPACE && at < size) first = load<u8>(text + ++at);
      let stored: u32;
      if (first == quote) {
        start = at + 1;
        let flip: u32 = 0;
        for (at = inline.always(findQuote(split, start)); ; at = findQuote(split, at + 2)) {
          if (at + 1 >= size || load<u8>(text + at) != quote) return rowStart;
          if (load<u8>(text + at + 1) != quote) break;
          flip = ~0;
        }
        stored = at ^ flip;
        end = at + 1;
        if (end - block >= 64) marks = marksAt(text + (block = end), separators);
        marks &= ~u64(1) << (end - block);
      } else {
        while (!marks) {
          if ((block += 64) >= size) return rowStart;
          marks = inline.always(marksAt(text + block, separators));
        }
        stored = end = block + u32(ctz(marks));
        marks &= marks - 1;
      }
      if (end + 1 >= size) return rowStart;
      const mark = u32(load<u8>(text + end));
      if (field < last ? mark != separator : mark != LF && mark != CR) return rowStart;
      const target = load<u32>(targets + 4 * field);
      if (target) store<u64>(target + slot, u64(start) | (u64(stored) << 32));
      at = end + 1;
    }
    for (let back: u32 = 1; back <= split.spare; back++)
      if (load<u8>(text + end - back) != separator) return rowStart;
    if (load<u16>(text + end) == (CR | (LF << 8))) {
      if (at - block >= 64) marks = marksAt(text + (block = at), separators);
      marks &= marks - 1;
      at++;
    }
    split.lastRow = rowStart;
    split.rows++;
    rowStart = at;
  }
  return rowStart;
}
