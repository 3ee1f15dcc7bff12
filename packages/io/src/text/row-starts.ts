import { LooksWestern } from './encodings.js';
import type { Head } from './head.js';
import { LOOK_BACK_BYTES } from './reader.js';
import { withEnoughText } from './stretches.js';
import type { TextFile } from './text-file.js';
import { Malformed } from './text-format.js';

const PROBE_BYTES = 32 << 10;

/** A survey finds out what these mean. */
function isLeftToSurvey(error: unknown): boolean {
  return error instanceof Malformed || error instanceof LooksWestern;
}

/** Whether the claims up to a range are right, by going through the rows from the start. */
export async function verify(file: TextFile, last: number, signal: AbortSignal): Promise<boolean> {
  const { claims } = file;
  let reached = 0;
  // Ranges that lie within one row have no rows of their own.
  const areEmptyBefore = (range: number, at: number): boolean => {
    while (reached < range) if (!claims.add(reached++, { first: at, next: at })) return false;
    return true;
  };
  try {
    for await (const cut of file.cuts(signal)) {
      if (!areEmptyBefore(cut.range, cut.first) || !claims.add(reached++, cut)) return false;
      if (cut.range >= last || cut.isLast) return areEmptyBefore(last + 1, cut.next);
    }
  } catch (error) {
    if (!isLeftToSurvey(error)) throw error;
  }
  return false;
}

/** Examines the first rows of a range, on a guess that is noted as a claim. */
export async function probe(file: TextFile, range: number, signal: AbortSignal): Promise<void> {
  const { coding, layout, start } = file.head as Head;
  const from = file.edge(range);
  if (from <= start + LOOK_BACK_BYTES) return;
  const windows = file.windows(signal);
  const around = [from - LOOK_BACK_BYTES, from + PROBE_BYTES] as const;
  try {
    const first = await withEnoughText(windows, coding, around, (view) => {
      const guess = file.format.guessRowStart(view, view.fromFile(from), layout);
      return guess === undefined ? undefined : view.toFile(guess);
    });
    if (file.evidence.has(first)) return;
    if (file.claims.add(range, { first }))
      return void (await file.cut(windows, first, first + PROBE_BYTES, true));
  } catch (error) {
    if (!isLeftToSurvey(error)) throw error;
  }
  await file.survey(signal);
}
