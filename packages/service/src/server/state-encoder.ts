import {
  contentsOf,
  partialsOf,
  type Batch,
  type Shape,
  type Snapshot,
  type State,
  type StateContents,
} from '@ballpark/core';
import { intervalsOf } from '@ballpark/operators';
import { eventText, type Events } from '../wire/events.js';
import { encodeGrowth } from '../wire/growth.js';
import { encodeIntervals, receivedStates, uncertainFields } from '../wire/intervals.js';
import { encodeRows } from '../wire/rows.js';
import { inPieces } from './pieces.js';

function encodeShape(shape: Events['schema']): Events['schema'] {
  const { schema, isAppendOnly, isLive, isSilent, isModelled, primaryKey } = shape;
  const fields = schema.map(({ name, type, role, degree, isAggregated }) => {
    return { name, type, role, degree, isAggregated };
  });
  return { schema: fields, isAppendOnly, isLive, isSilent, isModelled, primaryKey };
}

function* intervalEvents(contents: StateContents, confidence: number): Generator<string> {
  const { shape, snapshot } = contents;
  const fields = uncertainFields(shape, snapshot);
  if (fields.length === 0) return;
  const received = receivedStates.has(contents) ? contents.intervals(confidence) : undefined;
  let rowsDone = 0;
  const encode = (piece: Batch): string => {
    const rows =
      received?.slice(rowsDone, (rowsDone += piece.length)) ??
      intervalsOf(fields, { ...snapshot, log: [piece], count: 1 }, confidence);
    return eventText('intervals', { confidence, columns: encodeIntervals(shape, fields, rows) });
  };
  for (const partial of partialsOf(snapshot)) yield* inPieces(partial, encode);
}

/** Turns states into events for one client, and leaves out what that client has already. */
export class StateEncoder {
  #shape: Shape | undefined;
  #log: Snapshot['log'] | undefined;
  #count = 0;

  constructor(private readonly confidences: readonly number[]) {}

  /** Whether this state has no use for the rows that were sent so far. */
  isReplacedBy(state: State<unknown>): boolean {
    const { shape, snapshot } = contentsOf(state);
    return shape !== this.#shape || snapshot.log !== this.#log || snapshot.count < this.#count;
  }

  /** Each event is made when it is asked for. Only a state that replaces this one may interrupt. */
  *events(state: State<unknown>): Generator<string> {
    const contents = contentsOf(state);
    const { shape, snapshot } = contents;
    if (this.isReplacedBy(state)) {
      const isNewRun = shape !== this.#shape;
      [this.#shape, this.#log, this.#count] = [shape, snapshot.log, 0];
      yield (isNewRun ? eventText('schema', encodeShape(shape)) : '') + eventText('clear', {});
    }
    const partials = snapshot.log.slice(this.#count, snapshot.count);
    this.#count = snapshot.count;
    for (const partial of partials) {
      yield* inPieces(partial, (piece, start) =>
        eventText('rows', {
          ...encodeRows(shape.schema, piece),
          endsPartial: start + piece.length === partial.length,
          stratum: partial.origin?.stratum,
          partition: partial.origin?.partition,
        }),
      );
    }
    for (const confidence of this.confidences) yield* intervalEvents(contents, confidence);
    const { version, numRows, progress, isFinal, warnings } = state;
    const growth = encodeGrowth(snapshot.growth);
    yield eventText('state', { version, numRows, progress, isFinal, warnings, growth });
  }
}
