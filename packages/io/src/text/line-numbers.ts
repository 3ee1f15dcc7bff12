import type { Windows } from './windows.js';

const BYTES_PER_STEP = 4 << 20;
const [LINE_FEED, RETURN] = [0x0a, 0x0d];

// Beyond this, a line is too long to search by eye.
const LONG_LINE_BYTES = 1000;

/** Such as "line 12", for any kind of line end. */
export async function placeOf(windows: Windows, offset: number): Promise<string> {
  let [line, lineStart] = [1, 0];
  for (let from = 0; from < offset; from += BYTES_PER_STEP) {
    const count = Math.min(BYTES_PER_STEP, offset - from);
    const { bytes } = await windows.read(from, from + count + 1);
    for (let i = 0; i < count; i++) {
      if (bytes[i] !== LINE_FEED && (bytes[i] !== RETURN || bytes[i + 1] === LINE_FEED)) continue;
      line++;
      lineStart = from + i + 1;
    }
  }
  return `line ${line}${offset - lineStart > LONG_LINE_BYTES ? ` (byte ${offset - lineStart + 1})` : ''}`;
}
