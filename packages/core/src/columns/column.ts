import type { Frame } from './frame.js';

/**
 * A stored value. Decimals, dates and times are whole numbers of their smallest step, as a `bigint`
 * only beyond ±2^53. Strings are UTF-8. A list, a struct (by position) and a map (of key and value
 * pairs) are arrays.
 */
export type Scalar = null | number | bigint | Uint8Array | readonly Scalar[];

export type NumberArray = Uint8Array | Int32Array | Float64Array;

interface Nullable {
  readonly length: number;
  /** A byte for each row, 0 where it is null. Absent when no row is. */
  readonly valid?: Uint8Array | undefined;
}

/** Floats, booleans, and whole numbers that are all within ±2^53. */
export interface NumberColumn extends Nullable {
  readonly kind: 'number';
  readonly values: NumberArray;
  /** Estimates of an exact type, not yet rounded to it: they may be fractional or beyond 2^53. */
  readonly isApproximate?: boolean | undefined;
}

export interface BigIntColumn extends Nullable {
  readonly kind: 'bigint';
  readonly values: BigInt64Array | readonly bigint[];
}

/** Strings or binary values, as spans of `data`, so that taking rows copies no text. */
export interface BytesColumn extends Nullable {
  readonly kind: 'bytes';
  readonly data: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

export interface NestedColumn extends Nullable {
  readonly kind: 'nested';
  readonly values: readonly Scalar[];
}

export type FlatColumn = NumberColumn | BigIntColumn | BytesColumn | NestedColumn;

/** A null row points at a null entry. Entries may repeat, and may be unused. */
export interface DictionaryColumn {
  readonly kind: 'dictionary';
  readonly length: number;
  readonly codes: Int32Array;
  readonly entries: FlatColumn;
}

/** Columns are plain data and are never changed once made. */
export type Column = FlatColumn | DictionaryColumn;

/**
 * Other values for the estimates of some rows: those after inference, those before it, or those of
 * each replicate of the sample, for which each row is repeated.
 */
export interface Variant {
  readonly kind: 'inferred' | 'seen' | 'replicates';
  readonly copies: number;
}

export type VariantSource = (variant: Variant, rows: Int32Array) => Frame;

export interface Batch {
  readonly length: number;
  readonly columns: ReadonlyMap<string, Column>;
  /** Only a batch with estimates has this, and such a batch never leaves its thread. */
  readonly variant?: VariantSource | undefined;
}

export function numberColumn(
  values: NumberArray,
  valid?: Uint8Array,
  isApproximate?: boolean,
): NumberColumn {
  return { kind: 'number', length: values.length, valid, values, isApproximate };
}

export function bigIntColumn(values: BigIntColumn['values'], valid?: Uint8Array): BigIntColumn {
  return { kind: 'bigint', length: values.length, valid, values };
}

export function bytesColumn(
  data: Uint8Array,
  starts: Int32Array,
  ends: Int32Array,
  valid?: Uint8Array,
): BytesColumn {
  return { kind: 'bytes', length: starts.length, valid, data, starts, ends };
}

export function nestedColumn(values: readonly Scalar[], valid?: Uint8Array): NestedColumn {
  return { kind: 'nested', length: values.length, valid, values };
}

export function dictionaryColumn(codes: Int32Array, entries: FlatColumn): DictionaryColumn {
  return { kind: 'dictionary', length: codes.length, codes, entries };
}

export function totalLength(parts: readonly { length: number }[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

export function columnIn(batch: Batch, name: string): Column {
  const column = batch.columns.get(name);
  if (!column) throw new Error(`a batch lacks the column ${name}`);
  return column;
}

/** Like `map`, but an item that comes twice is changed once, so what was shared stays shared. */
export function mapOnce<Item, Result>(
  items: readonly Item[],
  change: (item: Item) => Result,
): Result[] {
  const results = new Map([...new Set(items)].map((item) => [item, change(item)]));
  return items.map((item) => results.get(item) as Result);
}

export function mapColumns(
  batch: Batch,
  length: number,
  change: (column: Column) => Column,
): Batch {
  const changed = mapOnce([...batch.columns.values()], change);
  return {
    length,
    columns: new Map([...batch.columns.keys()].map((name, i) => [name, changed[i]])),
  };
}
