import {
  columnIn,
  columnOf,
  flatten,
  FLOAT64,
  numberColumn,
  roundEstimates,
  scalarsOf,
  type Batch,
  type Column,
  type DataType,
  type NumberColumn,
  type Schema,
} from '@ballpark/core';
import type { Events, Json } from './events.js';
import { decodeValue, encodeValue } from './values.js';

type WireRows = Pick<Events['rows'], 'length' | 'columns' | 'unrounded'>;

function encodeColumn(column: Column, type: DataType): Json[] {
  return scalarsOf(column).map((value) => encodeValue(value, type));
}

function isApproximate(column: Column): boolean {
  const flat = column.kind === 'dictionary' ? column.entries : column;
  return flat.kind === 'number' && flat.isApproximate === true;
}

/** Estimates also go unrounded, since a later sum over many rounded counts would be biased. */
export function encodeRows(schema: Schema, batch: Batch): WireRows {
  const stored = schema.map(({ name }) => columnIn(batch, name));
  const rounded = (column: Column): Column =>
    isApproximate(column) ? roundEstimates(flatten(column)) : column;
  return {
    length: batch.length,
    columns: stored.map((column, i) => encodeColumn(rounded(column), schema[i].type)),
    unrounded: stored.some(isApproximate)
      ? stored.map((column) => (isApproximate(column) ? encodeColumn(column, FLOAT64) : null))
      : undefined,
  };
}

export function decodeRows(schema: Schema, { length, columns, unrounded }: WireRows): Batch {
  const decode = (values: readonly Json[], type: DataType): Column => {
    if (values.length !== length) throw new Error('a column has the wrong number of rows');
    return columnOf(
      type,
      values.map((value) => decodeValue(value, type)),
    );
  };
  const decoded = schema.map(({ name, type }, i): [string, Column] => {
    const estimates = unrounded?.[i];
    if (!estimates) return [name, decode(columns[i], type)];
    const { values, valid } = decode(estimates, FLOAT64) as NumberColumn;
    return [name, numberColumn(values, valid, true)];
  });
  return { length, columns: new Map(decoded) };
}
