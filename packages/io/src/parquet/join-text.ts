import { allocate, bytesColumn, checkByteLength, type BytesColumn } from '@ballpark/core';

/** The bytes from the first of its values to the last. A null may lie anywhere, but is empty. */
function extentOf({ starts, ends }: BytesColumn): [from: number, to: number] {
  let [first, last] = [0, starts.length - 1];
  while (first <= last && starts[first] === ends[first]) first++;
  while (last > first && starts[last] === ends[last]) last--;
  return first <= last ? [starts[first], ends[last]] : [0, 0];
}

/**
 * Joins pages whose values lie in order. Each page moves in one copy, with the lengths between its
 * values, which is several times quicker than a copy for each value.
 */
export function joinText(pages: readonly BytesColumn[]): BytesColumn {
  const extents = pages.map(extentOf);
  const size = extents.reduce((sum, [from, to]) => sum + to - from, 0);
  checkByteLength(size);
  const length = pages.reduce((sum, page) => sum + page.length, 0);
  const data = allocate(Uint8Array, size);
  const [starts, ends] = [allocate(Int32Array, length), allocate(Int32Array, length)];
  const valid = pages.some((page) => page.valid) ? allocate(Uint8Array, length).fill(1) : undefined;
  let [row, at] = [0, 0];
  for (const [i, page] of pages.entries()) {
    const [from, to] = extents[i];
    data.set(page.data.subarray(from, to), at);
    moveOffsets(page.starts, from, to, starts.subarray(row), at);
    moveOffsets(page.ends, from, to, ends.subarray(row), at);
    if (page.valid) valid?.set(page.valid, row);
    row += page.length;
    at += to - from;
  }
  return bytesColumn(data, starts, ends, valid);
}

function moveOffsets(
  offsets: Int32Array,
  from: number,
  to: number,
  target: Int32Array,
  at: number,
): void {
  for (let i = 0; i < offsets.length; i++)
    target[i] = Math.min(Math.max(offsets[i], from), to) - from + at;
}
