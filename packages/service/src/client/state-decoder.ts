import {
  concatBatches,
  invalidArgument,
  SnapshotState,
  type AnyRow,
  type Batch,
  type Intervals,
  type PartialBatch,
  type Shape,
  type Snapshot,
  type State,
  type StateContents,
} from '@ballpark/core';
import { intervalFields, intervalsOf } from '@ballpark/operators';
import type { Events } from '../wire/events.js';
import { decodeGrowth } from '../wire/growth.js';
import { decodeIntervals, receivedStates, uncertainFields } from '../wire/intervals.js';
import { decodeRows } from '../wire/rows.js';

function receivedIntervals(
  shape: Shape,
  snapshot: Snapshot,
  confidences: readonly number[],
  events: readonly Events['intervals'][],
): StateContents['intervals'] {
  return (confidence): Intervals<AnyRow>[] => {
    const fields = uncertainFields(shape, snapshot);
    if (fields.length > 0 && !confidences.includes(confidence)) {
      throw invalidArgument(
        `The server sends intervals for the confidences [${confidences.join(', ')}], and not for ` +
          `${confidence}. Add it to the server's option "confidences".`,
      );
    }
    const rows = intervalsOf(intervalFields(shape), snapshot, confidence);
    const pieces = events.flatMap((sent) => (sent.confidence === confidence ? [sent.columns] : []));
    for (const field of fields) decodeIntervals(shape, field, pieces, rows);
    return rows;
  };
}

/** Builds the states of one run. They carry no uncertainty, so later operators claim no interval. */
export class StateDecoder {
  #log: PartialBatch[] = [];
  #pieces: Batch[] = [];
  #intervals: Events['intervals'][] = [];

  constructor(
    private readonly shape: Shape,
    private readonly confidences: readonly number[],
  ) {}

  clear(): void {
    [this.#log, this.#pieces, this.#intervals] = [[], [], []];
  }

  addRows(rows: Events['rows']): void {
    const { schema } = this.shape;
    this.#pieces.push(decodeRows(schema, rows));
    if (!rows.endsPartial) return;
    const partial = concatBatches(schema, this.#pieces.splice(0));
    this.#log.push({ ...partial, origin: { stratum: rows.stratum, partition: rows.partition } });
  }

  addIntervals(intervals: Events['intervals']): void {
    this.#intervals.push(intervals);
  }

  finish({ version, numRows, progress, isFinal, warnings, growth }: Events['state']): State {
    const { shape, confidences } = this;
    const log = this.#log;
    const snapshot = { log, count: log.length, progress, isFinal, growth: decodeGrowth(growth) };
    const intervals = receivedIntervals(shape, snapshot, confidences, this.#intervals.splice(0));
    const contents = { shape, snapshot, warnings, intervals };
    receivedStates.add(contents);
    const state = new SnapshotState<AnyRow>(contents, version);
    if (state.numRows !== numRows) throw new Error(`it has ${state.numRows} of ${numRows} rows`);
    return state;
  }
}
