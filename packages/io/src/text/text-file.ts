import { BallparkError, quote } from '@ballpark/core';
import { Claims } from './claims.js';
import { LooksWestern, type Coding, type View, type Window } from './encodings.js';
import { TEXT_FORMATS, type TextJob } from './formats.js';
import { asWestern, codingOf, HEAD_BYTES, headOf, type Head } from './head.js';
import { placeOf } from './line-numbers.js';
import type { Flaw } from './location.js';
import { stretchOf, withEnoughText } from './stretches.js';
import { Malformed, type Examined, type TextFormat } from './text-format.js';
import { isSerial, isStream, windowsOf, type TextOrigin, type Windows } from './windows.js';

/** The rows that start from `first` on and before `limit`, which end at `next`. */
export interface Cut {
  readonly first: number;
  readonly limit: number;
  readonly next: number;
  readonly window: Window;
  readonly isLast: boolean;
  /** Only if it was examined. */
  readonly examined?: Examined<unknown> | undefined;
}

/** A stretch whose start and number of rows are known. */
export interface Counted extends Pick<Cut, 'first' | 'limit'> {
  readonly rows: number;
  readonly hasSkipped: boolean;
}

export interface Density {
  readonly rows: number;
  readonly bytes: number;
  readonly storedBytes: number;
}

/** One file, and all that has been learnt about it. It outlasts the runs that start again. */
export class TextFile {
  head: Head | undefined;
  /** By the offset of the stretch that was examined. */
  readonly evidence = new Map<number, ReadonlyMap<string, unknown>>();
  claims = new Claims();
  /** Once all of it has been examined. */
  counted: readonly Counted[] | undefined;
  /** Of its start, once that has been examined. */
  density: Density | undefined;
  readonly format: TextFormat;

  constructor(
    readonly origin: TextOrigin,
    private readonly job: TextJob,
    /** The size of a range, which is settled once the first files have been opened. */
    private readonly rangeBytes: () => number,
  ) {
    this.format = TEXT_FORMATS[job.syntax];
  }

  get size(): number | undefined {
    return isStream(this.origin) ? undefined : this.origin.size;
  }

  get isSerial(): boolean {
    return this.head ? isSerial(this.origin, this.head.coding) : /\.gz$/i.test(this.origin.name);
  }

  get rangeCount(): number {
    return this.isSerial ? Infinity : Math.ceil((this.size ?? 0) / this.rangeBytes());
  }

  /** Where a range starts. */
  edge(range: number): number {
    return Math.round(
      range * (this.isSerial ? this.rangeBytes() : (this.size ?? 0) / this.rangeCount),
    );
  }

  /** Reads its head, and forgets what was found in another encoding. */
  async readHead(signal: AbortSignal, western?: LooksWestern): Promise<Windows> {
    const [coding, windows] = await codingOf(this.origin, this.job, signal);
    const chosen = western ? asWestern(coding, western) : coding;
    this.head = await headOf(windows, chosen, this.origin.name, this.job).catch((error: unknown) =>
      this.fail(error, signal, coding),
    );
    if (western) [this.claims, this.counted] = [new Claims(), undefined];
    if (western) this.evidence.clear();
    return windows;
  }

  /** Reads its head and examines its first rows, which are all if it `isWhole`. */
  async sample(signal: AbortSignal, western?: LooksWestern): Promise<Counted | undefined> {
    const windows = await this.readHead(signal, western);
    const { start, isEmpty } = this.head as Head;
    if (isEmpty) return void (this.counted = []);
    try {
      const cut = await this.cut(windows, start, Math.max(start + 1, HEAD_BYTES), true);
      const rows = cut.examined?.rows ?? 0;
      this.density = {
        rows,
        bytes: cut.next - start,
        storedBytes: windows.storedBefore(cut.next) - windows.storedBefore(start),
      };
      return cut.isLast ? countedOf(cut) : undefined;
    } catch (error) {
      return error instanceof LooksWestern ? this.sample(signal, error) : this.fail(error, signal);
    }
  }

  /** Its stretches in order, each from where the one before has ended. */
  async *cuts(
    signal: AbortSignal,
    windows = this.windows(signal),
    examines = false,
  ): AsyncGenerator<Cut & { readonly range: number }> {
    let first = (this.head as Head).start;
    for (let range = 0; ; range++) {
      const limit = this.edge(range + 1);
      if (first >= limit && range + 1 < this.rangeCount) continue;
      const cut = await this.cut(windows, first, limit, examines);
      yield { ...cut, range };
      if (cut.isLast) return;
      first = cut.next;
    }
  }

  /** Examines all of it, in place of whatever rested on guesses. Tells whether those were right. */
  async survey(signal: AbortSignal): Promise<boolean> {
    if (!this.head || this.head.isEmpty) await this.sample(signal);
    if (this.counted) return true;
    this.evidence.clear();
    const counted: Counted[] = [];
    let wereRight = true;
    try {
      for await (const cut of this.cuts(signal, undefined, true)) {
        wereRight = this.claims.add(cut.range, cut) && wereRight;
        counted.push(countedOf(cut));
      }
    } catch (error) {
      if (!(error instanceof LooksWestern)) return this.fail(error, signal);
      await this.readHead(signal, error);
      return this.survey(signal).then(() => false);
    }
    this.counted = counted;
    return wereRight;
  }

  windows(signal: AbortSignal, coding = (this.head as Head).coding): Windows {
    return windowsOf(this.origin, coding, signal);
  }

  /** Throws the error, with its file and line if it is about a place in the text. */
  async fail(error: unknown, signal: AbortSignal, coding?: Coding): Promise<never> {
    throw error instanceof Malformed ? await this.errorAt(error, signal, coding) : error;
  }

  async errorAt(
    { offset, message, isSkippable }: Flaw,
    signal: AbortSignal,
    coding?: Coding,
  ): Promise<BallparkError> {
    const place = await placeOf(this.windows(signal, coding), offset);
    const advice = isSkippable ? ' Set `skipMalformed` to leave such rows out.' : '';
    return new BallparkError(
      'INVALID_FILE',
      `Cannot read ${place} of ${quote(this.origin.name)}: ${message}.${advice}`,
    );
  }

  cut(windows: Windows, first: number, limit: number, examines: boolean): Promise<Cut> {
    const { coding, layout } = this.head as Head;
    const cutIn = (view: View, window: Window): Cut | undefined => {
      const stretch = stretchOf(view, first, limit);
      const examined = examines ? this.format.examine(stretch, layout) : undefined;
      const end = examines ? examined?.next : this.format.skipRows(stretch, layout);
      if (end === undefined) return undefined;
      if (examined) this.evidence.set(first, examined.evidence);
      const isLast = view.isEnd && end >= view.bytes.length;
      return { first, limit, next: view.toFile(end), window, isLast, examined };
    };
    return withEnoughText(windows, coding, [first, limit], cutIn);
  }
}

function countedOf({ first, limit, examined }: Cut): Counted {
  return { first, limit, rows: examined?.rows ?? 0, hasSkipped: examined?.skipped !== undefined };
}
