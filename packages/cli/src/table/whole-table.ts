import type { NamedType } from '@ballpark/core';
import { nextTurn } from '@ballpark/workers';
import type { Styles } from '../terminal/styles.js';
import type { Cell } from './cells.js';
import { paddedWithin } from './fit.js';
import { emptyLayout, headerLines, rowLine, widen, type Layout } from './layout.js';

export type CellRows = Iterable<readonly Cell[]>;

const ROWS_PER_TURN = 2 ** 12;
const MOST_KEPT_CELLS = 2 ** 20;

function* linesOf(layout: Layout, rows: CellRows, styles: Styles): Generator<string> {
  for (const line of headerLines(layout, styles)) yield `${line}\n`;
  for (const cells of rows) yield `${rowLine(layout, cells, styles)}\n`;
}

/** Every row and character. Rows that are too many to keep are made twice: to measure, and to write. */
export async function wholeTable(
  fields: readonly NamedType[],
  rows: () => CellRows,
  styles: Styles,
  terminalWidth?: number,
): Promise<Iterable<string>> {
  const layout = emptyLayout(fields);
  const kept: (readonly Cell[])[] = [];
  let count = 0;
  for (const cells of rows()) {
    widen(layout, cells);
    if (count * fields.length < MOST_KEPT_CELLS) kept.push(cells);
    if (++count % ROWS_PER_TURN === 0) await nextTurn();
  }
  const padded = terminalWidth ? paddedWithin(layout, terminalWidth) : layout;
  return linesOf(padded, kept.length === count ? kept : rows(), styles);
}
