import { Frame, nullFrame, type PartitionReader, type ReadContext } from '@ballpark/core';
import { LooksWestern, type View } from './encodings.js';
import { TEXT_FORMATS } from './formats.js';
import { codingOf, headOf, type Head } from './head.js';
import type { CutLocation, Finding, Flaw, RangeLocation, Report } from './location.js';
import { inView, stretchOf, withEnoughText } from './stretches.js';
import { Malformed } from './text-format.js';
import { isSerial, rangedWindows, type Windows } from './windows.js';

/** A guess at a row's start sees this much of what comes before its range. */
export const LOOK_BACK_BYTES = 256;

type Reading = readonly [Finding, Frame?];

function flawOf({ offset, message, isSkippable }: Malformed): Flaw {
  return { offset, message, isSkippable };
}

/** Reads one task's rows. Trouble is reported and not thrown, since a wrong guess may be its cause. */
class Reader {
  #first: number | undefined;
  #head: Head | undefined;

  constructor(
    private readonly location: RangeLocation | CutLocation,
    private readonly context: ReadContext,
  ) {}

  async read(): Promise<Frame> {
    const { location } = this;
    const [finding, frame = nullFrame(location.columns, 0)] = await this.#attempt();
    const report: Report = { ...finding, head: this.#head };
    this.context.report(report);
    return Frame.beside([frame, nullFrame(location.unseen, frame.length)]);
  }

  async #attempt(): Promise<Reading> {
    const { location } = this;
    try {
      return 'window' in location ? this.#readCut(location) : await this.#readRange(location);
    } catch (error) {
      if (error instanceof LooksWestern) return [{ kind: 'western', offset: error.offset }];
      if (!(error instanceof Malformed)) throw error;
      return [{ kind: 'malformed', first: this.#first, flaw: flawOf(error) }];
    }
  }

  #readCut({ window, head, from }: CutLocation): Reading {
    const reading = inView(window, head.coding, (view) => this.#parse(view, head, from));
    if (!reading) throw new Error('parsing needed more text than skipping did');
    return reading;
  }

  async #readRange({
    file,
    job,
    head: known,
    from,
    limit,
    isExact,
  }: RangeLocation): Promise<Reading> {
    let windows: Windows = rangedWindows(file, undefined, this.context.arena);
    let head = known;
    if (!head) {
      const [coding, ofStart] = await codingOf(file, job);
      if (isSerial(file, coding)) return [{ kind: 'serial' }];
      head = this.#head = await headOf(ofStart, coding, file.name, job);
      if (from === 0) windows = ofStart;
    }
    const { coding, layout, start } = head;
    const first = isExact || from <= start ? Math.max(from, start) : undefined;
    if (head.isEmpty || (first ?? from) >= limit)
      return [{ kind: 'rows', first: start, next: start }];
    const before = first ?? Math.max(coding.markLength, from - LOOK_BACK_BYTES);
    return withEnoughText(windows, coding, [before, limit], (view) => {
      if (first !== undefined) return this.#parse(view, head, first);
      const guess = TEXT_FORMATS[job.syntax].guessRowStart(view, view.fromFile(from), layout);
      return guess === undefined ? undefined : this.#parse(view, head, view.toFile(guess));
    });
  }

  #parse(view: View, { layout }: Head, first: number): Reading | undefined {
    const { job, limit, columns, known } = this.location;
    this.#first = first;
    if (first >= limit) return [{ kind: 'rows', first, next: first }];
    const format = TEXT_FORMATS[job.syntax];
    const stretch = stretchOf(view, first, limit);
    const parsed = format.parse(stretch, layout, { columns, known, arena: this.context.arena });
    if (parsed === 'misfit') {
      const examined = format.examine(stretch, layout);
      return (
        examined && [
          { kind: 'misfit', first, next: view.toFile(examined.next), evidence: examined.evidence },
        ]
      );
    }
    if (!parsed) return undefined;
    const { next, rows, warnings } = parsed;
    const skipped = parsed.skipped && {
      count: parsed.skipped.count,
      first: { ...flawOf(parsed.skipped.first), offset: view.toFile(parsed.skipped.first.offset) },
    };
    const batch = {
      length: rows,
      columns: new Map(columns.map(({ name }, i) => [name, parsed.columns[i]])),
    };
    return [{ kind: 'rows', first, next: view.toFile(next), skipped, warnings }, Frame.of(batch)];
  }
}

export const readTextPartition: PartitionReader = (location, context) =>
  new Reader(location as RangeLocation | CutLocation, context).read();
