import type { Table } from 'apache-arrow';
import { columnIn, totalLength, type Batch } from '../columns/column.js';
import { invalidArgument } from '../errors.js';
import { describeValue } from '../wording.js';
import type { AnyRow } from '../expressions/row-types.js';
import { perNode } from '../expressions/walk.js';
import { type NamedType } from '../types/data-type.js';
import type { Schema } from '../types/schema.js';
import { jsReader, setOwn } from '../values/to-js.js';
import type { Shape } from './shape.js';
import { partialsOf, type Snapshot } from './snapshot.js';
import type { Intervals, Rows, State } from './state.js';
import { toArrowTable } from './to-arrow.js';

/** The part of a state that the next operator reads, when an RxJS operator stands between. */
export interface StateContents {
  readonly shape: Shape;
  readonly snapshot: Snapshot;
  readonly warnings: readonly string[];
  intervals(confidence: number): Intervals<AnyRow>[];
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

/** A plain loop, since `Array.from` and `flatMap` take longer for each row than filling it does. */
export function emptyObjects<Row extends object>(count: number): Row[] {
  const rows: Row[] = [];
  for (let i = 0; i < count; i++) rows.push({} as Row);
  return rows;
}

export function toRows(fields: readonly NamedType[], batches: readonly Batch[]): AnyRow[] {
  const rows = emptyObjects<AnyRow>(totalLength(batches));
  let start = 0;
  for (const batch of batches) {
    for (const { name, type } of fields) {
      const read = jsReader(columnIn(batch, name), type);
      for (let i = 0; i < batch.length; i++) setOwn(rows[start + i], name, read(i));
    }
    start += batch.length;
  }
  return rows;
}

function partialRows<Row>(schema: Schema, batch: Batch): Rows<Row> {
  return Object.freeze({
    numRows: batch.length,
    rows: () => toRows(schema, [batch]) as Row[],
    toArrow: () => toArrowTable(schema, [batch]),
  });
}

function deeplyFrozen<Value>(value: Value): Value {
  if (typeof value === 'object' && value !== null) Object.values(value).forEach(deeplyFrozen);
  return Object.freeze(value);
}

const publicSchemaOf = perNode(({ schema }: Shape): Schema =>
  deeplyFrozen(schema.map(({ name, type, role }) => ({ name, type, role }))),
);

export class SnapshotState<Row> implements State<Row> {
  readonly progress: number | null;
  readonly isFinal: boolean;
  readonly mayBeMissingRows: boolean;
  readonly schema: Schema;
  readonly warnings: readonly string[];
  readonly #snapshot: Snapshot;
  #partials: readonly Rows<Row>[] | undefined;

  constructor(
    held: StateContents,
    readonly version: number,
  ) {
    const { shape, snapshot, warnings } = held;
    this.progress = snapshot.progress;
    this.isFinal = snapshot.isFinal;
    this.mayBeMissingRows =
      !snapshot.isFinal &&
      !(shape.primaryKey?.length === 0 && totalLength(partialsOf(snapshot)) === 1);
    this.schema = publicSchemaOf(shape);
    this.warnings = Object.freeze([...warnings]);
    this.#snapshot = snapshot;
    contents.set(this, held);
    Object.freeze(this);
  }

  get numRows(): number {
    return totalLength(partialsOf(this.#snapshot));
  }

  get partials(): readonly Rows<Row>[] {
    return (this.#partials ??= Object.freeze(
      partialsOf(this.#snapshot)
        .filter((batch) => batch.length > 0)
        .map((batch) => partialRows<Row>(this.schema, batch)),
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
    return contentsOf(this).intervals(confidence) as Intervals<Row>[];
  }

  toArrow(): Table {
    return toArrowTable(this.schema, partialsOf(this.#snapshot));
  }
}
