import { counted, type State } from '@ballpark/core';
import type { Timed } from '../output/timed.js';
import { rowsFrom } from '../output/state-rows.js';
import { cellRowsOf, type Cell } from '../table/cells.js';
import { fitted } from '../table/fit.js';
import { emptyLayout, HEADER_LINES, headerLines, rowLine, widen } from '../table/layout.js';
import type { Layout } from '../table/layout.js';
import { LiveRegion, type Terminal } from './live-region.js';
import { usableColumns, usableRows } from './size.js';
import { msLeft, statusLine, type Reading } from './status-line.js';
import type { Styles } from './styles.js';
import { truncated } from './text-width.js';

// The caption and the status, and one to keep the command in sight.
const OTHER_LINES = 3;

interface Head {
  readonly state: State;
  readonly mostRows: number;
  readonly rows: readonly (readonly Cell[])[];
}

/** The first rows of the latest estimate and the run's progress, fitted to a terminal. */
export class LiveView {
  readonly #region: LiveRegion;
  #first: Reading | undefined;
  #latest: Timed | undefined;
  #head: Head | undefined;
  /** Columns only grow from frame to frame, so that the table does not jitter. */
  #layout: Layout = [];

  constructor(
    private readonly terminal: Terminal,
    private readonly styles: Styles,
    /** When the run will be stopped, at the latest. */
    private readonly deadlineMs = Infinity,
  ) {
    this.#region = new LiveRegion(terminal);
  }

  /** Takes note of a state. The work waits until it is drawn. */
  update(latest: Timed): void {
    const { state, elapsedMs } = latest;
    // The run has started again, so its speed is measured afresh.
    if ((state.progress ?? 0) < (this.#latest?.state.progress ?? 0)) this.#first = undefined;
    if (state.progress !== 0) this.#first ??= { progress: state.progress, elapsedMs };
    this.#latest = latest;
  }

  /** With `keepsRows`, only the status moves on, since a new state's intervals may be costly. */
  draw(elapsedMs: number, keepsRows = false): void {
    const width = usableColumns(this.terminal);
    const mostRows = usableRows(this.terminal) - HEADER_LINES - OTHER_LINES;
    const state = this.#latest?.state;
    const shown = keepsRows ? (this.#head?.state ?? state) : state;
    const table = shown && mostRows > 0 ? this.#tableLines(shown, mostRows, width) : [];
    const reading = { progress: state ? state.progress : 0, elapsedMs };
    const status = statusLine(reading, this.#msLeft(elapsedMs), width, this.styles);
    this.#region.draw([...table, status]);
  }

  clear(): void {
    this.#region.clear();
  }

  #msLeft(nowMs: number): number | undefined {
    if (!this.#first || !this.#latest) return undefined;
    const { state, elapsedMs } = this.#latest;
    const left = msLeft(this.#first, { progress: state.progress, elapsedMs });
    return left === undefined ? undefined : Math.min(elapsedMs + left, this.deadlineMs) - nowMs;
  }

  #rowsOf(state: State, mostRows: number): Head['rows'] {
    if (this.#head?.state !== state || this.#head.mostRows !== mostRows) {
      if (state.schema !== this.#head?.state.schema) this.#layout = emptyLayout(state.schema);
      const rows = [...cellRowsOf(rowsFrom(state, 0, mostRows), state.isFinal)];
      for (const cells of rows) widen(this.#layout, cells);
      this.#head = { state, mostRows, rows };
    }
    return this.#head.rows;
  }

  #tableLines(state: State, mostRows: number, width: number): string[] {
    const rows = this.#rowsOf(state, mostRows);
    const layout = fitted(this.#layout, width);
    const caption = captionOf(state, rows.length, layout.length);
    const captionLine = this.styles.dim(truncated(caption, width));
    if (layout.length === 0) return [captionLine];
    return [
      ...headerLines(layout, this.styles),
      ...rows.map((cells) => rowLine(layout, cells, this.styles)),
      captionLine,
    ];
  }
}

function captionOf({ numRows, schema }: State, rows: number, columns: number): string {
  const shown = (count: number, total: number, noun: string): string =>
    count < total ? `${count} of ${counted(total, noun)}` : counted(total, noun);
  const columnsNote = columns < schema.length ? `, ${shown(columns, schema.length, 'column')}` : '';
  return `Estimate: ${shown(rows, numRows, 'row')}${columnsNote}. Ctrl-C stops here.`;
}
