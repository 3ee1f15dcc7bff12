import { counted, quote } from '@ballpark/core';
import { placeOf } from './line-numbers.js';
import type { Flaw, RowsReport } from './location.js';
import type { TextFile } from './text-file.js';

interface Skipped {
  readonly count: number;
  readonly first: Flaw;
  readonly place?: string;
}

const MOST_FILES_NAMED = 10;

/** What reading has shown about each file, as warnings. */
export class Notices {
  readonly #filesByPhrase = new Map<string, Set<TextFile>>();
  readonly #skipped = new Map<TextFile, Skipped>();
  /** A query that reads a file twice must not count its rows twice. */
  readonly #counted = new Map<TextFile, Set<number>>();

  note(file: TextFile, phrases: readonly string[] = []): void {
    for (const phrase of phrases)
      this.#filesByPhrase.set(
        phrase,
        (this.#filesByPhrase.get(phrase) ?? new Set<TextFile>()).add(file),
      );
  }

  noteRows(file: TextFile, { first: start, skipped, warnings }: RowsReport): void {
    this.note(file, warnings);
    const counted = this.#counted.get(file) ?? new Set();
    if (!skipped || counted.has(start)) return;
    this.#counted.set(file, counted.add(start));
    const { count, first } = this.#skipped.get(file) ?? { ...skipped, count: 0 };
    this.#skipped.set(file, {
      count: count + skipped.count,
      first: skipped.first.offset < first.offset ? skipped.first : first,
    });
  }

  /** Counts the lines up to the first skipped row of each file that is named. Nothing if there are none. */
  findLines(signal: AbortSignal): Promise<unknown> | undefined {
    const find = async ([file, skipped]: [TextFile, Skipped]): Promise<void> => {
      const place = await placeOf(file.windows(signal), skipped.first.offset);
      this.#skipped.set(file, { ...skipped, place });
    };
    return this.#skipped.size > 0
      ? Promise.all([...this.#skipped].slice(0, MOST_FILES_NAMED).map(find))
      : undefined;
  }

  get warnings(): string[] {
    const noted = [...this.#filesByPhrase].map(([phrase, files]) => {
      const [first] = files;
      const others =
        files.size > 1 ? ` The same goes for ${counted(files.size - 1, 'more file')}.` : '';
      return `${quote(first.origin.name)} ${phrase}.${others}`;
    });
    const all = [...this.#skipped];
    const named = all.slice(0, MOST_FILES_NAMED).map(([{ origin }, { count, first, place }]) => {
      const example = place === undefined ? 'In one,' : `The first is on ${place}:`;
      return `Skipped ${counted(count, 'malformed row')} of ${quote(origin.name)}. ${example} ${first.message}.`;
    });
    const rest = all.slice(MOST_FILES_NAMED).reduce((sum, [, { count }]) => sum + count, 0);
    const unnamed =
      rest > 0
        ? [
            `Skipped ${counted(rest, 'malformed row')} of ${counted(all.length - MOST_FILES_NAMED, 'more file')}.`,
          ]
        : [];
    return [...noted, ...named, ...unnamed];
  }
}
