import type { Interval, State } from '@ballpark/core';
import { encodeJson, jsonNumber, jsonObjectWriter } from '@ballpark/io';
import type { Piece } from '../process/output.js';
import { columnarRowsOf, pagesOf } from './state-rows.js';

function intervalJson(interval: Interval | null | undefined): string {
  return interval ? `[${interval.map(jsonNumber).join(',')}]` : 'null';
}

function* intervalsJson(state: State): Generator<string> {
  const columns = state.schema.map(({ name }) => name);
  let separator = '';
  yield '[';
  for (const page of pagesOf(state)) {
    const rows = page.intervals();
    const names = columns.filter((name) => Object.hasOwn(rows[0], name));
    const objectOf = jsonObjectWriter(names);
    for (const row of rows) {
      yield separator + objectOf(names.map((name) => intervalJson(row[name])));
      separator = ',';
    }
  }
  yield ']';
}

/** The pieces of one line of `--states`. */
export function* stateLine(state: State, elapsedMs: number): Generator<Piece> {
  const { version, progress, isFinal } = state;
  yield `{"version":${version},"progress":${progress},"isFinal":${isFinal},`;
  yield `"elapsedMs":${Math.round(elapsedMs)},"rows":`;
  yield* encodeJson(columnarRowsOf(state), '');
  yield ',"intervals":';
  yield* intervalsJson(state);
  yield '}\n';
}
