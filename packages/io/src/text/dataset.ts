import { quote, type BallparkError, type OpenRequest } from '@ballpark/core';
import type { FileRef } from '../bytes/byte-source.js';
import { labelOf, type FileTable } from '../file-source.js';
import { TEXT_FORMATS, type TextJob } from './formats.js';
import { EMPTY } from './head.js';
import { forEachFile, lessonsFor, mend, spreadOver, surveyAll, type Trouble } from './learning.js';
import type { Report } from './location.js';
import { Notices } from './notices.js';
import { partitionsOf } from './partitions.js';
import { verify } from './row-starts.js';
import { TextFile, type Density } from './text-file.js';
import { TextSchema } from './text-schema.js';
import { isStream, type TextOrigin } from './windows.js';

const FILES_SAMPLED = 8;
const [SMALLEST_RANGE, LARGEST_RANGE] = [256 << 10, 4 << 20];
const ENOUGH_RANGES = 64;
// An estimate that is stopped early has fetched some ten ranges, which should be a small share.
const ENOUGH_REMOTE_RANGES = 256;
const PIPED_RANGE = 1 << 20;
// With this many, whole files drawn at random are a fair sample, though each is read in order.
const ENOUGH_SERIAL_FILES = 32;
const MOST_RESTARTS = 64;
const MOST_WIDENINGS_TOLD = 5;

export const IN_ORDER_WARNING =
  'can only be read in order, so estimates assume that the order of its rows does not matter.';

function abridged(widenings: readonly string[]): readonly string[] {
  const more = widenings.length - MOST_WIDENINGS_TOLD;
  return more > 1
    ? [...widenings.slice(0, MOST_WIDENINGS_TOLD), `The same goes for ${more} more columns.`]
    : widenings;
}

/** Some text files, for one subscription: a table of them, and a better one whenever that proves wrong. */
export class TextDataset {
  readonly #files: readonly TextFile[];
  #firstRun: TextSchema | undefined;
  #rangeBytes = SMALLEST_RANGE;
  #sampled: Density = { rows: 0, bytes: 0, storedBytes: 0 };
  #trouble: Trouble | undefined;
  #restarts = 0;
  #bytesRead = 0;

  constructor(
    origins: readonly TextOrigin[],
    private readonly job: TextJob,
  ) {
    this.#files = origins.map((origin) => new TextFile(origin, job, () => this.#rangeBytes));
  }

  async open({ partitionRows, signal, isThorough }: OpenRequest): Promise<FileTable> {
    const files = this.#files;
    const sample = spreadOver(files.length, FILES_SAMPLED).map((i) => files[i]);
    await forEachFile(sample, async (file) => {
      const whole = await file.sample(signal);
      if (whole && partitionRows === undefined) file.counted = [whole];
    });
    const total = (part: keyof Density): number =>
      Math.max(
        1,
        sample.reduce((sum, { density }) => sum + (density?.[part] ?? 0), 0),
      );
    const { rows, bytes } = (this.#sampled = {
      rows: total('rows'),
      bytes: total('bytes'),
      storedBytes: total('storedBytes'),
    });
    const isRemote = files.some(({ origin }) => !isStream(origin) && origin.remote);
    const share = this.#textBytes / (isRemote ? ENOUGH_REMOTE_RANGES : ENOUGH_RANGES);
    this.#rangeBytes =
      partitionRows === undefined
        ? Math.max(SMALLEST_RANGE, Math.min(LARGEST_RANGE, share || PIPED_RANGE))
        : Math.max(1, Math.min(16 * LARGEST_RANGE, (partitionRows * bytes) / rows));
    if (isThorough) await surveyAll(files, signal);
    return this.#tableOf(new TextSchema(files, this.job));
  }

  /** An estimate, which is 0 for a pipe. */
  get #textBytes(): number {
    const stored = this.#files.reduce((sum, { size = 0 }) => sum + size, 0);
    return (stored * this.#sampled.bytes) / this.#sampled.storedBytes;
  }

  #tableOf(schema: TextSchema): FileTable {
    const files = this.#files;
    const notices = new Notices();
    for (const file of files) notices.note(file, file.size === 0 ? [EMPTY] : file.head?.warnings);
    const { rows, bytes, storedBytes } = this.#sampled;
    const partitioning = {
      job: this.job,
      schema,
      rowsPerByte: rows / bytes,
      rowsPerStoredByte: rows / storedBytes,
      accept: (file: TextFile, report: Report, range?: number) =>
        this.#accept({ file, report, range }, notices),
    };
    const isCounted = ({ counted }: TextFile): boolean => counted !== undefined;
    const serial = files.filter((file) => file.isSerial && (file.counted?.length ?? 2) > 1);
    const isInOrder = serial.length > 0 && serial.length < ENOUGH_SERIAL_FILES;
    const fixed = [
      ...(isInOrder ? [`${quote(serial[0].origin.name)} ${IN_ORDER_WARNING}`] : []),
      ...schema.warnings,
      // Since the first run, as a wrong guess may have widened a column for nothing in between.
      ...abridged(schema.changesSince(this.#firstRun ?? schema)),
    ];
    return {
      label: labelOf(files.map(({ origin }) => origin)),
      fields: schema.fields,
      partitions: files.flatMap((file) =>
        partitionsOf(file, partitioning).map((partition) => ({
          ...partition,
          file: file.origin as FileRef,
        })),
      ),
      hasEstimatedRows: !files.every(isCounted) || this.job.settings.skipsMalformed,
      hasUnknownSize: files.some((file) => file.size === undefined && !isCounted(file)),
      isInOrder,
      get warnings() {
        return [...fixed, ...notices.warnings];
      },
      warningsAbout: (name) => schema.warningsAbout(name),
      statistics: () => undefined,
      guesses: {
        revise: (signal, error) =>
          error ? this.#afterError(schema, error, signal) : this.#afterTrouble(schema, signal),
        confirm: (signal) => this.#confirm(notices, signal),
      },
    };
  }

  #accept(trouble: Required<Trouble>, notices: Notices): boolean {
    const { file, report, range } = trouble;
    file.head ??= report.head;
    const isClaim = range !== undefined && (report.kind === 'rows' || report.kind === 'misfit');
    if (isClaim && !file.claims.add(range, report)) this.#trouble = { file, range };
    else if (report.kind !== 'rows') this.#trouble = trouble;
    else {
      this.#bytesRead += (report.next ?? 0) - report.first;
      notices.note(file, file.head?.warnings);
      notices.noteRows(file, report);
      return true;
    }
    return false;
  }

  #confirm(notices: Notices, signal: AbortSignal): Promise<boolean> | undefined {
    const unproven = this.#files.flatMap((file) => {
      const range = file.counted ? undefined : file.claims.lastUnproven;
      return range === undefined ? [] : [{ file, range }];
    });
    if (unproven.length === 0) return notices.findLines(signal)?.then(() => true);
    const verifyAll = async (): Promise<boolean> => {
      for (const { file, range } of unproven) {
        this.#trouble = { file, range };
        if (!(await verify(file, range, signal))) return false;
      }
      await notices.findLines(signal);
      return true;
    };
    return verifyAll();
  }

  async #afterTrouble(before: TextSchema, signal: AbortSignal): Promise<FileTable> {
    const files = this.#files;
    const trouble = this.#trouble as Trouble;
    if (trouble.file.counted && trouble.report?.kind === 'misfit')
      throw new Error('rows that were examined do not fit their schema');
    await mend(trouble, files, signal);
    // Once restarts have cost more than a pass over the files, one such pass rules out any more.
    const textBytes = this.#textBytes;
    if (++this.#restarts > MOST_RESTARTS || (textBytes > 0 && this.#bytesRead > textBytes))
      await surveyAll(files, signal);
    this.#firstRun ??= before;
    return this.#tableOf(new TextSchema(files, this.job));
  }

  async #afterError(
    before: TextSchema,
    error: BallparkError,
    signal: AbortSignal,
  ): Promise<FileTable | undefined> {
    const files = this.#files;
    for (const learn of lessonsFor(error, files, TEXT_FORMATS[this.job.syntax].hasHeader)) {
      const wereRight = await learn(files, signal);
      const schema = new TextSchema(files, this.job);
      if (!wereRight || !schema.isLike(before)) return this.#tableOf(schema);
    }
    return undefined;
  }
}
