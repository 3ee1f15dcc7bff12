import type { FileRef } from '../bytes/byte-source.js';
import type { OpenFile } from './open-files.js';

const SPREAD_FILES = 28;
const LARGEST_FILES = 4;
const USUAL_BYTES_PER_ROW = 32;

/** Files from the first to the last, and the largest, whose rows would be guessed worst. */
export function sampleOf(files: readonly FileRef[]): FileRef[] {
  const step = (files.length - 1) / (SPREAD_FILES - 1);
  const spread = Array.from({ length: SPREAD_FILES }, (_, i) => files[Math.round(i * step)]);
  const largest = files.toSorted((a, b) => b.size - a.size).slice(0, LARGEST_FILES);
  const chosen = new Set([...spread, ...largest]);
  return files.filter((file) => chosen.has(file));
}

/** Guesses a file's rows from the sampled file nearest in size, since larger ones are packed tighter. */
export function rowGuesser(sample: readonly OpenFile[]): (file: FileRef) => number {
  const filled = sample.filter(({ numRows }) => numRows > 0);
  return ({ size }) => {
    const gap = ({ file }: OpenFile): number => Math.max(file.size / size, size / file.size);
    if (filled.length === 0) return Math.max(1, Math.round(size / USUAL_BYTES_PER_ROW));
    const nearest = filled.reduce((best, other) => (gap(other) < gap(best) ? other : best));
    return Math.max(1, Math.round((nearest.numRows * size) / nearest.file.size));
  };
}
