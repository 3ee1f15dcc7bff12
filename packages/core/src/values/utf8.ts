export const NO_BYTES: Uint8Array = new Uint8Array(0);

const encoder = new TextEncoder();
// A value that starts with a byte-order mark keeps it.
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function encodeUtf8(text: string): Uint8Array {
  return encoder.encode(text);
}

export function decodeUtf8(data: Uint8Array, start = 0, end: number = data.length): string {
  return decoder.decode(data.subarray(start, end));
}

export function isUtf8(data: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end && data[at] < 0x80) at++;
  if (at === end) return true;
  // Decoding replaces whatever is not UTF-8, so that does not come back the same.
  const again = encodeUtf8(decodeUtf8(data, at, end));
  return compareBytes(again, 0, again.length, data, at, end) === 0;
}

export function compareBytes(
  left: Uint8Array,
  leftStart: number,
  leftEnd: number,
  right: Uint8Array,
  rightStart: number,
  rightEnd: number,
): number {
  const shared = Math.min(leftEnd - leftStart, rightEnd - rightStart);
  for (let i = 0; i < shared; i++) {
    const difference = left[leftStart + i] - right[rightStart + i];
    if (difference !== 0) return difference;
  }
  return leftEnd - leftStart - (rightEnd - rightStart);
}
