import { isDecodedInOrder, LooksWestern, WESTERN, type Coding } from './encodings.js';
import { TEXT_FORMATS, type TextJob } from './formats.js';
import { checkIsText, isGzip, markedEncoding } from './signatures.js';
import { OVERRUN_BYTES, withEnoughText } from './stretches.js';
import type { Sniffed } from './text-format.js';
import { windowsOf, type TextOrigin, type Windows } from './windows.js';

/** What the start of a file says of the rest. Plain data. */
export interface Head extends Sniffed<unknown> {
  readonly coding: Coding;
  readonly isEmpty: boolean;
}

export const HEAD_BYTES = 256 << 10;
export const EMPTY = 'is empty';

export const AS_STORED: Coding = { isGzip: false, encoding: 'utf-8', markLength: 0, isGuess: true };

/** With windows that have yet to pass the start, and that hold what was read of it. */
export async function codingOf(
  origin: TextOrigin,
  job: Pick<TextJob, 'encoding'>,
  signal?: AbortSignal,
): Promise<[Coding, Windows]> {
  let coding = AS_STORED;
  let windows = windowsOf(origin, coding, signal);
  const readStart = async (): Promise<Uint8Array> =>
    (await windows.read(0, HEAD_BYTES + OVERRUN_BYTES)).bytes;
  if (isGzip(await readStart()))
    windows = windowsOf(origin, (coding = { ...coding, isGzip: true }), signal);
  const start = await readStart();
  checkIsText(start, origin.name);
  const marked = markedEncoding(start);
  // A mark outranks the option, which may be meant for other files of the same folder.
  const encoding = (marked?.markLength ? marked.encoding : job.encoding) ?? marked?.encoding;
  if (encoding === undefined) return [coding, windows];
  coding = { ...coding, encoding, isGuess: false };
  if (isDecodedInOrder(encoding)) return [coding, windowsOf(origin, coding, signal)];
  return [{ ...coding, markLength: marked?.markLength ?? 0 }, windows];
}

export function asWestern(coding: Coding, { offset }: LooksWestern): Coding {
  return { ...coding, encoding: WESTERN, strayAt: offset };
}

export async function headOf(
  windows: Windows,
  coding: Coding,
  name: string,
  job: TextJob,
): Promise<Head> {
  const { markLength: start } = coding;
  const guessed =
    coding.encoding === WESTERN && coding.isGuess
      ? ['is not UTF-8, and is read as Windows-1252; set `encoding` if its letters come out wrong']
      : [];
  try {
    return await withEnoughText(windows, coding, [start, HEAD_BYTES], (view): Head | undefined => {
      if (view.bytes.length === 0)
        return { coding, isEmpty: true, layout: undefined, start, warnings: [EMPTY] };
      const text = { bytes: view.bytes, isEnd: view.isEnd };
      const sniffed = TEXT_FORMATS[job.syntax].sniff(text, name, job.settings);
      return (
        sniffed && {
          coding,
          isEmpty: false,
          layout: sniffed.layout,
          start: view.toFile(sniffed.start),
          warnings: [...guessed, ...sniffed.warnings],
        }
      );
    });
  } catch (error) {
    if (!(error instanceof LooksWestern)) throw error;
    return headOf(windows, asWestern(coding, error), name, job);
  }
}
