import { of } from 'rxjs';
import { contentsOf, partialsOf, type PartialBatch, type State } from '@ballpark/core';
import type { ColumnarRows } from '@ballpark/io';
import { limit } from '@ballpark/operators';

export function columnarRowsOf(state: State): ColumnarRows {
  return { fields: state.schema, batches: partialsOf(contentsOf(state).snapshot) };
}

/** Rows that were read in a random order, for the sake of estimates, go back to that of their file. */
export function inFileOrder(state: State): ColumnarRows {
  const partials = partialsOf(contentsOf(state).snapshot);
  const placeOf = ({ origin }: PartialBatch): number => origin?.partition ?? 0;
  return { fields: state.schema, batches: partials.sort((a, b) => placeOf(a) - placeOf(b)) };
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
