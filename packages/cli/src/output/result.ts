import type { Writable } from 'node:stream';
import { counted } from '@ballpark/core';
import type { Settings } from '../arguments/settings.js';
import { tell } from '../process/messages.js';
import { writeText } from '../process/output.js';
import { cellRowsOf } from '../table/cells.js';
import { wholeTable, type CellRows } from '../table/whole-table.js';
import { stylesFor } from '../terminal/styles.js';
import { DATA_FORMATS } from './formats.js';
import { estimateNotice } from './notice.js';
import { inFileOrder, rowsFrom } from './state-rows.js';
import type { Timed } from './timed.js';
import { durationText } from './wording.js';

export type Stdout = Writable & { readonly isTTY?: boolean; readonly columns?: number };

// Whoever presses Ctrl-C does not want to watch a million rows go by.
const MOST_ROWS_AFTER_INTERRUPT = 1000;

/** Prints the state that a run ended with. A table carries its own notice if that is an estimate. */
export async function printResult(
  stdout: Stdout,
  last: Timed,
  { format, keepsFormulas }: Settings,
  isInterrupted: boolean,
): Promise<void> {
  const { state, elapsedMs } = last;
  const isCut = isInterrupted && stdout.isTTY && state.numRows > MOST_ROWS_AFTER_INTERRUPT;
  const shown = isCut ? rowsFrom(state, 0, MOST_ROWS_AFTER_INTERRUPT) : state;
  const omitted = isCut ? `… ${counted(state.numRows - shown.numRows, 'more row')}\n` : '';
  const notice = state.isFinal ? undefined : omitted + estimateNotice(last, isInterrupted);

  if (format !== 'table') {
    const options = { keepsFormulas, escapesControls: stdout.isTTY };
    // In a pipe it comes first, so that a reader that leaves early cannot take it away.
    if (notice && !stdout.isTTY) await tell(notice);
    await writeText(stdout, DATA_FORMATS[format](inFileOrder(shown), options));
    if (notice && stdout.isTTY) await tell(notice);
    return;
  }

  const styles = stylesFor(stdout);
  const rows = (): CellRows => cellRowsOf(shown, state.isFinal);
  await writeText(stdout, await wholeTable(state.schema, rows, styles, stdout.columns));
  if (notice) await writeText(stdout, [`${styles.warning(notice)}\n`]);
  else if (stdout.isTTY) {
    const summary = `${counted(state.numRows, 'row')}, exact, in ${durationText(elapsedMs)}`;
    await writeText(stdout, [`${styles.dim(summary)}\n`]);
  }
}
