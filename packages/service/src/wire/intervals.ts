import {
  setOwn,
  type AnyRow,
  type Intervals,
  type PlanField,
  type Shape,
  type Snapshot,
  type StateContents,
} from '@ballpark/core';
import { intervalFields } from '@ballpark/operators';
import type { Events, Json } from './events.js';
import { decodeFloat, encodeFloat } from './values.js';

type WireColumns = Events['intervals']['columns'];

/** States that came from another service. Their intervals cannot be worked out again. */
export const receivedStates = new WeakSet<StateContents>();

/** The columns whose intervals are sent. Those of exact values follow from the rows. */
export function uncertainFields(shape: Shape, { isFinal }: Snapshot): PlanField[] {
  return isFinal ? [] : intervalFields(shape).filter(({ role }) => role === 'estimate');
}

export function encodeIntervals(
  { schema }: Shape,
  fields: readonly PlanField[],
  rows: readonly Intervals<AnyRow>[],
): WireColumns {
  return schema.map((field) =>
    fields.includes(field) ? rows.map((row) => row[field.name]?.map(encodeFloat) ?? null) : null,
  );
}

/** Writes the pieces' intervals of one column into the rows. */
export function decodeIntervals(
  { schema }: Shape,
  field: PlanField,
  pieces: readonly WireColumns[],
  rows: readonly Intervals<AnyRow>[],
): void {
  const index = schema.indexOf(field);
  const intervals = pieces.flatMap((columns) => columns[index] ?? []) as (Json[] | null)[];
  rows.forEach((row, i) => setOwn(row, field.name, intervals[i]?.map(decodeFloat) ?? null));
}
