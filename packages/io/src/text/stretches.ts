import { viewOf, type Coding, type View, type Window } from './encodings.js';
import { Malformed, MOST_ROW_BYTES, type Stretch } from './text-format.js';
import type { Windows } from './windows.js';

/** How far beyond its limit a stretch is read at first, for the rest of its last row. */
export const OVERRUN_BYTES = 16 << 10;

/** Gives `use` a view of a window. What it finds malformed gets its offset in the file. */
export function inView<Result>(
  window: Window,
  coding: Coding,
  use: (view: View) => Result,
): Result {
  const view = viewOf(window, coding);
  try {
    return use(view);
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    throw new Malformed(view.toFile(error.offset), error.message, error.isSkippable);
  }
}

/** Gives `use` the bytes from `from` to beyond `limit`, and more for as long as it gives nothing. */
export async function withEnoughText<Result>(
  windows: Windows,
  coding: Coding,
  [from, limit]: readonly [number, number],
  use: (view: View, window: Window) => Result | undefined,
): Promise<Result> {
  for (let overrun = OVERRUN_BYTES; ; overrun = Math.min(8 * overrun, MOST_ROW_BYTES)) {
    const window = await windows.read(from, limit + overrun);
    const result = inView(window, coding, (view) => use(view, window));
    if (result !== undefined) return result;
    if (window.isEnd) throw new Error('a format asked for text beyond the end of its file');
    if (overrun === MOST_ROW_BYTES) {
      const problem = `a row from about here on is longer than ${MOST_ROW_BYTES >> 20} MB, or is never closed`;
      throw new Malformed(limit, problem);
    }
  }
}

export function stretchOf(view: View, start: number, limit: number): Stretch {
  return {
    bytes: view.bytes,
    isEnd: view.isEnd,
    start: view.fromFile(start),
    limit: view.fromFile(limit),
  };
}
