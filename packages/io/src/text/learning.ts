import type { BallparkError } from '@ballpark/core';
import { LooksWestern } from './encodings.js';
import type { Report } from './location.js';
import { probe, verify } from './row-starts.js';
import type { TextFile } from './text-file.js';
import { isRefusal } from './text-schema.js';

/** A report that has ended a run. */
export interface Trouble {
  readonly file: TextFile;
  /** Absent if the task's rows were known to start where it took them to. */
  readonly range: number | undefined;
  /** Absent if neighbours did not meet. */
  readonly report?: Report;
}

/** Reads more of the files. It gives false if that has shown a guess at a row's start to be wrong. */
export type Lesson = (files: readonly TextFile[], signal: AbortSignal) => Promise<boolean>;

const FILES_AT_ONCE = 8;
const PROBES = 16;
// A mistake in a query should not wait for more than this to be read, on the chance that it is none.
const MOST_BYTES_FOR_A_DOUBT = 256 << 20;

/** Up to `count` positions, evenly apart, with the first and the last among them. */
export function spreadOver(length: number, count: number): number[] {
  const taken = Math.min(length, count);
  return Array.from({ length: taken }, (_, i) =>
    Math.round((i * (length - 1)) / Math.max(1, taken - 1)),
  );
}

/** A few at a time. An error is that of the first file in order. */
export async function forEachFile(
  files: readonly TextFile[],
  work: (file: TextFile) => Promise<unknown>,
): Promise<void> {
  for (let i = 0; i < files.length; i += FILES_AT_ONCE) {
    for (const result of await Promise.allSettled(files.slice(i, i + FILES_AT_ONCE).map(work)))
      if (result.status === 'rejected') throw result.reason;
  }
}

const sampleAll: Lesson = async (files, signal) => {
  await forEachFile(
    files.filter(({ evidence, counted }) => evidence.size === 0 && !counted),
    (file) => file.sample(signal),
  );
  return true;
};

const probeRanges: Lesson = async (files, signal) => {
  const open = files.filter(({ head, isSerial, counted }) => head && !isSerial && !counted);
  for (const file of spreadOver(open.length, PROBES).map((i) => open[i])) {
    for (const range of spreadOver(file.rangeCount, Math.ceil(PROBES / open.length) + 1))
      if (!file.counted) await probe(file, range, signal);
  }
  return true;
};

export const surveyAll: Lesson = async (files, signal) => {
  let wereRight = true;
  await forEachFile(files, async (file) => (await file.survey(signal)) || (wereRight = false));
  return wereRight;
};

/** What might show that a query which has failed is right after all, the cheapest first. */
export function lessonsFor(
  error: BallparkError,
  files: readonly TextFile[],
  hasHeader: boolean,
): Lesson[] {
  if (isRefusal(error)) return [probeRanges, surveyAll];
  if (error.code === 'UNKNOWN_COLUMN' || error.code === 'SCHEMA_MISMATCH')
    return hasHeader ? [sampleAll] : [probeRanges, surveyAll];
  const bytes = files.reduce((sum, { size = Infinity }) => sum + size, 0);
  const isAboutValues = error.code === 'TYPE_MISMATCH' || error.code === 'INVALID_VALUE';
  return isAboutValues && bytes <= MOST_BYTES_FOR_A_DOUBT ? [surveyAll] : [];
}

/** Learns enough that the same trouble cannot come again, or throws if the fault is the file's. */
export async function mend(
  { file, range, report }: Trouble,
  files: readonly TextFile[],
  signal: AbortSignal,
): Promise<void> {
  switch (report?.kind) {
    case 'misfit':
      return void file.evidence.set(report.first, report.evidence);
    case 'western':
      return void (await file.sample(signal, new LooksWestern(report.offset)));
    case 'serial':
      return void (await sampleAll(files, signal));
    case 'malformed': {
      if (!file.head) await file.sample(signal);
      const { first, flaw } = report;
      const isSure =
        range === undefined ||
        (first !== undefined &&
          file.claims.add(range, { first }) &&
          (await verify(file, range, signal)));
      if (isSure) throw await file.errorAt(flaw, signal);
    }
  }
  await file.survey(signal);
}
