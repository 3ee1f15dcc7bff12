import { durationText, percentText } from '../output/wording.js';
import type { Styles } from './styles.js';
import { truncated } from './text-width.js';

export interface Reading {
  readonly progress: number | null;
  readonly elapsedMs: number;
}

const LONGEST_BAR = 30;
const SHORTEST_BAR = 8;
// The bar keeps its length while the words after it change.
const ROOM_FOR_WORDS = 42;
const LEAST_MS_FOR_A_RATE = 200;

/** From the rate since the first state, which leaves out the time that it took to start. */
export function msLeft(first: Reading, latest: Reading): number | undefined {
  if (first.progress === null || latest.progress === null) return undefined;
  const gained = latest.progress - first.progress;
  const spentMs = latest.elapsedMs - first.elapsedMs;
  if (gained <= 0 || spentMs < LEAST_MS_FOR_A_RATE) return undefined;
  return ((1 - latest.progress) * spentMs) / gained;
}

function secondsText(ms: number): string {
  return ms < 10_000 ? `${Math.ceil(ms / 1000)} s` : durationText(ms);
}

/** A progress bar, the share that has been read, and the time left or else the time so far. */
export function statusLine(
  { progress, elapsedMs }: Reading,
  leftMs: number | undefined,
  width: number,
  styles: Styles,
): string {
  const time =
    leftMs === undefined
      ? `${durationText(elapsedMs)} so far`
      : `about ${secondsText(Math.max(1, leftMs))} left`;
  if (progress === null) return truncated(time, width);
  const words = `${percentText(progress).padStart(3)} read, ${time}`;
  const length = Math.min(LONGEST_BAR, Math.max(SHORTEST_BAR, width - ROOM_FOR_WORDS));
  if (length + 1 + words.length > width) return truncated(words, width);
  const filled = Math.min(length - 1, Math.floor(progress * length));
  return `${styles.accent('█'.repeat(filled))}${styles.dim('░'.repeat(length - filled))} ${words}`;
}
