import type { WriteStream } from 'node:tty';
import { ERASE_REST_OF_LINE } from '../terminal/live-region.js';
import { usableColumns } from '../terminal/size.js';
import { msLeft, statusLine, type Reading } from '../terminal/status-line.js';
import { stylesFor } from '../terminal/styles.js';

// Also the wait for the first frame, so that a quick query prints only its summary.
const FRAME_MS = 100;

/** One line of progress on a terminal. It changes none of its modes, so there is nothing to restore. */
export class ProgressLine {
  readonly #timer = setInterval(() => this.#draw(), FRAME_MS);
  #first: Reading | undefined;
  #latest: Reading | undefined;
  #isShown = false;

  constructor(
    private readonly terminal: WriteStream,
    private readonly clock: () => number,
  ) {}

  update(progress: number | null): void {
    const isAfresh = (progress ?? 0) < (this.#latest?.progress ?? 0);
    this.#latest = { progress, elapsedMs: this.clock() };
    if (isAfresh || !this.#first) this.#first = this.#latest;
  }

  end(): void {
    clearInterval(this.#timer);
    if (this.#isShown) this.terminal.write(`\r${ERASE_REST_OF_LINE}`);
    this.#isShown = false;
  }

  #draw(): void {
    const { terminal } = this;
    const reading = { progress: this.#latest?.progress ?? null, elapsedMs: this.clock() };
    const isReading = reading.progress !== 1;
    const left = this.#first && isReading ? msLeft(this.#first, reading) : undefined;
    const line = statusLine(reading, left, usableColumns(terminal), stylesFor(terminal));
    terminal.write(`\r${line}${ERASE_REST_OF_LINE}`);
    this.#isShown = true;
  }
}
