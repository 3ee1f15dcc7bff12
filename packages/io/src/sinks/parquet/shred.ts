import {
  BallparkError,
  columnOf,
  gather,
  quote,
  scalarsOf,
  take,
  type Column,
  type Scalar,
} from '@ballpark/core';
import type { Leaf } from './schema.js';

/** A leaf's values that are not null, and the levels that put them in their place. */
export interface Shredded {
  readonly values: Column;
  readonly definitions: Uint8Array | Uint16Array;
  /** Absent outside lists and maps. */
  readonly repetitions?: Uint16Array | undefined;
}

export function mostLevelsOf({ steps }: Leaf): { definition: number; repetition: number } {
  const count = (kind: string): number => steps.filter((step) => step === kind).length;
  return { definition: count('OPTIONAL') + count('REPEATED'), repetition: count('REPEATED') };
}

function shredFlat(column: Column): Shredded {
  const valid =
    column.kind === 'dictionary'
      ? column.entries.valid && gather(column.entries.valid, column.codes)
      : column.valid;
  const definitions = new Uint8Array(column.length).fill(1);
  if (!valid) return { values: column, definitions };
  const rows = new Int32Array(column.length);
  let count = 0;
  for (let row = 0; row < valid.length; row++) {
    if (valid[row] === 0) definitions[row] = 0;
    else rows[count++] = row;
  }
  return { values: take(column, rows.subarray(0, count)), definitions };
}

function shredNested(column: Column, leaf: Leaf): Shredded {
  const { steps } = leaf;
  const values: Scalar[] = [];
  const [definitions, repetitions]: number[][] = [[], []];
  const visit = (
    value: Scalar,
    at: number,
    defined: number,
    repeated: number,
    depth: number,
  ): void => {
    const step = steps[at];
    const items = value as readonly Scalar[];
    if (typeof step === 'number') return visit(items[step], at + 1, defined, repeated, depth);
    if (step === 'REQUIRED' && value === null) {
      const message = `The column ${quote(leaf.path[0])} has a map with a null key, which Parquet cannot hold.`;
      throw new BallparkError('INVALID_VALUE', message);
    }
    if (at === steps.length || value === null || (step === 'REPEATED' && items.length === 0)) {
      if (at === steps.length) values.push(value);
      definitions.push(defined);
      repetitions.push(repeated);
    } else if (step === 'REPEATED') {
      for (let i = 0; i < items.length; i++)
        visit(items[i], at + 1, defined + 1, i === 0 ? repeated : depth + 1, depth + 1);
    } else visit(value, at + 1, step === 'OPTIONAL' ? defined + 1 : defined, repeated, depth);
  };
  for (const value of scalarsOf(column)) visit(value, 0, 0, 0, 0);
  return {
    values: columnOf(leaf.type, values),
    definitions: new Uint16Array(definitions),
    repetitions: steps.includes('REPEATED') ? new Uint16Array(repetitions) : undefined,
  };
}

export function shred(column: Column, leaf: Leaf): Shredded {
  if (leaf.path.length > 1) return shredNested(column, leaf);
  return leaf.type.kind === 'null'
    ? { values: columnOf(leaf.type, []), definitions: new Uint8Array(column.length) }
    : shredFlat(column);
}
