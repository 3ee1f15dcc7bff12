import type { Table } from 'apache-arrow';
import { columnIn, type Batch } from '../columns/column.js';
import { totalLength } from '../columns/concat.js';
import { describeValue, invalidArgument } from '../errors.js';
import type { AnyRow } from '../expressions/row-types.js';
import { isNumber } from '../types/data-type.js';
import type { Schema } from '../types/schema.js';
import { jsReader, setOwn } from '../values/to-js.js';
import { partialsOf, type Snapshot } from './snapshot.js';
import type { Intervals, Rows, State } from './state.js';
import { toArrowTable } from './to-arrow.js';

/** What every state of a run has in common. */
export interface Shape {
  readonly schema: Schema;
  /** Whether the run has a single version, so that a row, once it is there, stays. */
  readonly isAppendOnly: boolean;
}

/** The part of a state that the next operator reads, when an RxJS operator stands between. */
export interface StateContents {
  readonly shape: Shape;
  readonly snapshot: Snapshot;
}

const contents = new WeakMap<object, StateContents>();

export function contentsOf(state: unknown): StateContents {
  const found = contents.get(state as object);
  if (found) return found;
  throw invalidArgument(
    `A Ballpark operator takes the states of an edf, but received ${describeValue(state)}. ` +
      'An RxJS operator before it must pass states on unchanged.',
  );
}

function toRows(
  fields: Schema,
  batches: readonly Batch[],
  present: (value: unknown) => unknown = (value) => value,
): AnyRow[] {
  return batches.flatMap((batch) => {
    const rows = Array.from({ length: batch.length }, (): AnyRow => ({}));
    for (const { name, type } of fields) {
      const read = jsReader(columnIn(batch, name), type);
      for (let i = 0; i < rows.length; i++) setOwn(rows[i], name, present(read(i)));
    }
    return rows;
  });
}

function partialRows<Row>(schema: Schema, batch: Batch): Rows<Row> {
  return Object.freeze({
    numRows: batch.length,
    rows: () => toRows(schema, [batch]) as Row[],
    toArrow: () => toArrowTable(schema, [batch]),
  });
}

export class SnapshotState<Row> implements State<Row> {
  readonly progress: number | null;
  readonly isFinal: boolean;
  readonly schema: Schema;
  readonly warnings: readonly string[];
  readonly #snapshot: Snapshot;
  #partials: readonly Rows<Row>[] | undefined;

  constructor(
    shape: Shape,
    snapshot: Snapshot,
    readonly version: number,
  ) {
    this.progress = snapshot.progress;
    this.isFinal = snapshot.isFinal;
    this.schema = shape.schema;
    this.warnings = Object.freeze([...snapshot.warnings]);
    this.#snapshot = snapshot;
    contents.set(this, { shape, snapshot });
    Object.freeze(this);
  }

  get numRows(): number {
    return totalLength(partialsOf(this.#snapshot));
  }

  get partials(): readonly Rows<Row>[] {
    return (this.#partials ??= Object.freeze(
      partialsOf(this.#snapshot).map((batch) => partialRows<Row>(this.schema, batch)),
    ));
  }

  rows(): Row[] {
    return toRows(this.schema, partialsOf(this.#snapshot)) as Row[];
  }

  intervals(confidence = 0.95): Intervals<Row>[] {
    if (!(typeof confidence === 'number' && confidence > 0 && confidence < 1)) {
      throw invalidArgument(
        `Confidence lies between 0 and 1, unlike ${describeValue(confidence)}.`,
      );
    }
    const estimated = this.schema.filter(({ role, type }) => role === 'estimate' && isNumber(type));
    return toRows(estimated, partialsOf(this.#snapshot), (value) =>
      this.isFinal && value !== null ? [Number(value), Number(value)] : null,
    ) as Intervals<Row>[];
  }

  toArrow(): Table {
    return toArrowTable(this.schema, partialsOf(this.#snapshot));
  }
}
