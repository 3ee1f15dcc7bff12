/**
 * A column's cells, laid out by `csv/cells.ts`. Each kernel converts those of `rows` that it can,
 * and leaves the others in that list.
 */
@unmanaged
export class Cells {
  text: usize;
  spans: usize;
  rows: usize;
  count: u32;
  values: usize;
  /** For each shape of value that a kernel tells apart, the first row that has it, or -1. */
  witnesses: usize;
}

/** The start and, in the upper half, the end of a cell without the spaces around it. */
export function trimmedSpan(cells: Cells, row: u32): u64 {
  let start = cells.text + load<u32>(cells.spans + 8 * row);
  let end = cells.text + max(load<i32>(cells.spans + 8 * row, 4), 0);
  while (start < end && load<u8>(start) == 32) start++;
  while (start < end && load<u8>(end - 1) == 32) end--;
  return u64(start) | (u64(max(start, end)) << 32);
}

export function witness(cells: Cells, shape: u32, row: u32): void {
  if (load<i32>(cells.witnesses + 4 * shape) < 0) store<u32>(cells.witnesses + 4 * shape, row);
}

/** Lists the rows whose cells are not empty. */
export function listCells(cells: Cells, length: u32, valid: usize): void {
  let count: u32 = 0;
  for (let row: u32 = 0; row < length; row++) {
    const isFilled = load<u32>(cells.spans + 8 * row) != load<u32>(cells.spans + 8 * row, 4);
    store<u8>(valid + row, isFilled);
    store<u32>(cells.rows + 4 * count, row);
    count += u32(isFilled);
  }
  cells.count = count;
}

/** False if one of the whole numbers does not fit. */
export function doublesToInt32(source: usize, count: u32, target: usize): bool {
  for (let i: u32 = 0; i < count; i++) {
    const value = load<f64>(source + 8 * i);
    if (!(abs(value) <= 2147483647)) return false;
    store<i32>(target + 4 * i, i32(value));
  }
  return true;
}

function wordAt(at: usize, left: u32): u64 {
  return left >= 8 ? load<u64>(at) : load<u64>(at) & ((u64(1) << (8 * left)) - 1);
}

function areEqual(left: usize, right: usize, size: u32): bool {
  for (let i: u32 = 8; i < size; i += 8)
    if (wordAt(left + i, size - i) != wordAt(right + i, size - i)) return false;
  return true;
}

/**
 * Numbers the different cells from 1, and notes the first row of each. Gives how many there are, or
 * -1 if more than `most`. `table` has 2^`bits` zeros, and `keys` 16 bytes for each code.
 */
export function numberCells(
  cells: Cells,
  quote: u32,
  most: u32,
  table: usize,
  bits: u32,
  keys: usize,
  firsts: usize,
  codes: usize,
): i32 {
  const mixer = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
  let found: u32 = 0;
  for (let i: u32 = 0; i < cells.count; i++) {
    const row = load<u32>(cells.rows + 4 * i);
    let start = load<u32>(cells.spans + 8 * row);
    const end = load<i32>(cells.spans + 8 * row, 4);
    // Text in quotes is not the same as text without, which may be trimmed.
    if (start > 0 && load<u8>(cells.text + start - 1) == quote) start--;
    const at = cells.text + start;
    const size = u32(end ^ (end >> 31)) - start;
    const head = inline.always(wordAt(at, size));
    let hash = (head + size) * mixer;
    for (let k: u32 = 8; k < size; k += 8)
      hash = (rotl(hash, 29) ^ wordAt(at + k, size - k)) * mixer;
    let slot = u32(((hash ^ (hash >> 32)) * mixer) >> (64 - bits));
    let code = load<u32>(table + 4 * slot);
    while (code) {
      const key = keys + 16 * code;
      const isLike = load<u64>(key) == head && load<u32>(key, 8) == size;
      if (isLike && areEqual(load<u32>(key, 12), at, size)) break;
      slot = (slot + 1) & ((1 << bits) - 1);
      code = load<u32>(table + 4 * slot);
    }
    if (!code) {
      if (found == most) return -1;
      store<u32>(firsts + 4 * found, row);
      code = ++found;
      store<u32>(table + 4 * slot, code);
      store<u64>(keys + 16 * code, head);
      store<u32>(keys + 16 * code, size, 8);
      store<u32>(keys + 16 * code, at, 12);
    }
    store<u32>(codes + 4 * row, code);
  }
  return found;
}
