import {
  allocate,
  BOOLEAN,
  flatten,
  roundEstimates,
  roundHalfAway,
  RowLoop,
  type Bound,
  type FlatColumn,
  type Frame,
} from '@ballpark/core';
import { callNode, connect } from '../binding/nodes.js';
import { evaluate, runLoop, type Evaluation } from '../codegen/expression-loop.js';
import { inForm } from '../codegen/value.js';
import { findKeys, KeyTable, type FrozenKeyTable } from '../kernels/key-table.js';
import { rowsWhere } from '../steps/filter.js';
import { denseKeysOf, offsetsToIds, testKey, type DenseKeys } from './dense-keys.js';

/** Distinct keys, numbered from 0, as plain data. Without key columns, all rows have the one key. */
export type KeySet =
  | { readonly kind: 'dense'; readonly count: number; readonly keys: DenseKeys }
  | { readonly kind: 'hashed'; readonly count: number; readonly table: FrozenKeyTable }
  | { readonly kind: 'keyless'; readonly count: number };

/** The rows of a frame whose keys are in a set, in order, and the numbers of those keys. */
export interface Hits {
  readonly rows: Int32Array;
  ids(): Int32Array;
}

/** A null key equals nothing, so its row is left out. */
export function keySetOf(frame: Frame, keys: readonly Bound[], evaluation: Evaluation): KeySet {
  if (keys.length === 0) return { kind: 'keyless', count: Math.min(1, frame.length) };
  const columnsOf = (rows: Frame): FlatColumn[] =>
    keys.map((key) => flatten(roundEstimates(evaluate(rows, key, evaluation))));
  let columns = columnsOf(frame);
  if (columns.some((column) => column.valid)) {
    const isComplete = connect(
      'and',
      keys.map((key) => callNode('isNotNull', [key], BOOLEAN)),
    );
    columns = columnsOf(frame.take(rowsWhere(frame, isComplete, evaluation)));
  }
  const [first] = columns;
  const isWhole = keys.length === 1 && first.kind === 'number' && keys[0].type.kind !== 'float';
  const dense = isWhole ? denseKeysOf(first.values) : undefined;
  if (dense) return { kind: 'dense', count: dense.count, keys: dense };
  const table = new KeyTable(keys.map((key) => key.type));
  table.insert(columns, first.length);
  return { kind: 'hashed', count: table.size, table: table.freeze() };
}

/** Has a loop keep the rows for which `isHit` is 1, each with a number. */
function collectHits(
  loop: RowLoop,
  length: number,
  isHit: string,
  number: string,
): () => [Int32Array, Int32Array] {
  const [rows, numbers, count] = [
    allocate(Int32Array, length),
    allocate(Int32Array, length),
    new Int32Array(1),
  ];
  const kept = loop.carry(count);
  loop.line(`${loop.at(rows, kept)} = i; ${loop.at(numbers, kept)} = ${number};`);
  loop.line(`${kept} = (${kept} + ${isHit}) | 0;`);
  return () => [rows.subarray(0, count[0]), numbers.subarray(0, count[0])];
}

function denseHits(keys: DenseKeys, frame: Frame, key: Bound, evaluation: Evaluation): Hits {
  const [rows, offsets] = runLoop(frame, evaluation, (loop) => {
    const value = loop.emit(key);
    const whole =
      value.form === 'approximate' ? loop.call(roundHalfAway, value.code) : inForm(value, 'number');
    const [offset, isThere] = testKey(loop, keys, whole);
    return collectHits(
      loop,
      frame.length,
      value.valid ? `(${isThere} & ${value.valid})` : isThere,
      offset,
    );
  });
  let ids: Int32Array | undefined;
  return { rows, ids: () => (ids ??= offsetsToIds(keys, offsets)) };
}

export function findHits(
  set: KeySet,
  frame: Frame,
  keys: readonly Bound[],
  evaluation: Evaluation,
): Hits {
  const length = set.count === 0 ? 0 : frame.length;
  if (set.kind === 'dense' && length > 0) return denseHits(set.keys, frame, keys[0], evaluation);
  const found =
    set.kind === 'hashed' && length > 0
      ? findKeys(
          set.table,
          keys.map((key) => roundEstimates(evaluate(frame, key, evaluation))),
          length,
        )
      : allocate(Int32Array, length).fill(0);
  const loop = new RowLoop();
  const id = loop.define(loop.at(found));
  const collect = collectHits(loop, length, `(~${id} >>> 31)`, id);
  loop.run(length);
  const [rows, ids] = collect();
  return { rows, ids: () => ids };
}
