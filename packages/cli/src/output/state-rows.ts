import { of } from 'rxjs';
import { contentsOf, partialsOf, type State } from '@ballpark/core';
import type { ColumnarRows } from '@ballpark/io';
import { limit, partialsInFileOrder } from '@ballpark/operators';

export function columnarRowsOf(state: State): ColumnarRows {
  return { fields: state.schema, batches: partialsOf(contentsOf(state).snapshot) };
}

export function inFileOrder(state: State): ColumnarRows {
  return { fields: state.schema, batches: partialsInFileOrder(state) };
}

/**
 * Some rows of a state, whose intervals then cost nothing for the others. Only its rows and
 * intervals are of use: a limit that is full may call itself final.
 */
export function rowsFrom(state: State, offset: number, count: number): State {
  if (offset === 0 && count >= state.numRows) return state;
  let part: State | undefined;
  let failure: unknown;
  of(state)
    .pipe(limit(count, { offset }))
    .subscribe({ next: (limited) => (part = limited), error: (error) => (failure = error) });
  if (!part) throw failure;
  return part;
}

const ROWS_PER_PAGE = 2 ** 14;

/** A state a page at a time, so that the intervals of a large one are never all in memory. */
export function* pagesOf(state: State): Generator<State> {
  for (let offset = 0; offset < state.numRows; offset += ROWS_PER_PAGE) {
    yield rowsFrom(state, offset, ROWS_PER_PAGE);
  }
}
