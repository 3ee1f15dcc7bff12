import { isNumber, scaleOf, type DataType, type Field, type Interval } from '@ballpark/core';
import type { State } from '@ballpark/core';
import { cellsOf, escapeControls, orNull, plainSpeller } from '@ballpark/io';
import type { ColumnarRows, Speller } from '@ballpark/io';
import { columnarRowsOf, inFileOrder, pagesOf } from '../output/state-rows.js';
import { shownEstimate, UNKNOWN_MARGIN, type ShownEstimate } from './estimate.js';

/** An exact value's text, or an estimate. Neither holds a control character. */
export type Cell = string | ShownEstimate;

function cellSpeller(type: DataType): Speller {
  const spell = plainSpeller(type);
  return orNull('NULL', type.kind === 'string' ? (value) => escapeControls(spell(value)) : spell);
}

export function exactCellRows(rows: ColumnarRows): Iterable<string[]> {
  return cellsOf(rows, cellSpeller);
}

function estimateCell(text: string, { type }: Field, interval: Interval | null | undefined): Cell {
  if (!isNumber(type)) return { text, margin: UNKNOWN_MARGIN };
  return shownEstimate(text, interval, type.kind === 'float' ? -Infinity : -scaleOf(type));
}

function* estimatedCellRows(state: State): Generator<Cell[]> {
  for (const page of pagesOf(state)) {
    const intervals = page.intervals();
    let row = 0;
    for (const texts of exactCellRows(columnarRowsOf(page))) {
      const known = intervals[row++];
      yield state.schema.map((field, i) =>
        field.role === 'estimate' ? estimateCell(texts[i], field, known[field.name]) : texts[i],
      );
    }
  }
}

/** The cells of a state, or of some of its rows, which do not know whether it is final. */
export function cellRowsOf(rows: State, isFinal: boolean): Iterable<readonly Cell[]> {
  const isExact = isFinal || rows.schema.every(({ role }) => role === 'constant');
  return isExact ? exactCellRows(inFileOrder(rows)) : estimatedCellRows(rows);
}
