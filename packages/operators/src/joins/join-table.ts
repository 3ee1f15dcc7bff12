import {
  Frame,
  nullFrame,
  type Batch,
  type Bound,
  type NamedType,
  type Shape,
} from '@ballpark/core';
import { type Evaluation } from '../codegen/expression-loop.js';
import { plainColumn } from '../plan/fields.js';
import { buildIndex, type JoinIndex } from './join-index.js';
import { numberKeys } from './key-set.js';

export type JoinKind = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

/** What a join does, whichever way it runs. The two sides have no name in common. */
export interface JoinSpec {
  readonly how: JoinKind;
  readonly leftKeys: readonly Bound[];
  readonly rightKeys: readonly Bound[];
  /** A further test of each pair. */
  readonly condition: Bound | undefined;
  /** The right side's columns that the condition or the output needs. */
  readonly carried: readonly NamedType[];
  /**
   * The optimizer's choice, where the inputs leave one: a hash table in place of a merge, waiting for a
   * right side that revises, or not waiting for one that does not.
   */
  readonly prefer?: 'hash' | 'wait' | 'evolving' | undefined;
}

/** A join's right side, ready to be probed. */
export interface JoinTable {
  readonly index: JoinIndex;
  /** The number of real rows. For an outer join, a row of nulls follows them. */
  readonly length: number;
  readonly batch: Batch;
}

export function keepsUnmatchedLeft(how: JoinKind): boolean {
  return how === 'left' || how === 'full';
}

export function keepsUnmatchedRight(how: JoinKind): boolean {
  return how === 'right' || how === 'full';
}

export function onlyFilters(how: JoinKind): boolean {
  return how === 'semi' || how === 'anti';
}

/** Whether no two rows of a side have the same keys. */
export function isUniqueOn(keys: readonly Bound[], side: Shape): boolean {
  const names = keys.map((key) => plainColumn(key, side)?.name);
  return side.primaryKey?.every((name) => names.includes(name)) ?? false;
}

function only(frame: Frame, fields: readonly NamedType[]): Frame {
  const { length, variant } = frame;
  const columns = new Map(fields.map(({ name }) => [name, frame.lazy(name)]));
  return new Frame(
    length,
    columns,
    variant && ((other, rows) => only(variant(other, rows), fields)),
  );
}

/** The right side's rows, with their columns left undecoded until they are wanted. */
export function carriedRows(right: Frame, { how, carried }: JoinSpec): Frame {
  const rows = only(right, carried);
  return keepsUnmatchedLeft(how) ? Frame.concat([rows, nullFrame(carried, 1)]) : rows;
}

/** A join that only asks whether a key is there need not know which rows have it. */
export function indexFor(right: Frame, spec: JoinSpec, evaluation: Evaluation): JoinIndex {
  if (!onlyFilters(spec.how) || spec.condition)
    return buildIndex(right, spec.rightKeys, evaluation);
  return {
    keys: numberKeys(right, spec.rightKeys, evaluation).set,
    rows: undefined,
    starts: undefined,
  };
}

/** A table for this thread, which keeps its estimates' variants. */
export function localTable(right: Frame, spec: JoinSpec, evaluation: Evaluation): JoinTable {
  const index = indexFor(right, spec, evaluation);
  return { index, length: right.length, batch: carriedRows(right, spec).toBatch() };
}
