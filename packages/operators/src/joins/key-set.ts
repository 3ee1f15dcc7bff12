import {
  allocate,
  BOOLEAN,
  flatten,
  gather,
  roundEstimates,
  RowLoop,
  rowRange,
  type BigIntColumn,
  type Bound,
  type Column,
  type FlatColumn,
  type Frame,
  type NumberArray,
} from '@ballpark/core';
import { callNode, connect } from '../binding/nodes.js';
import { evaluate, type Evaluation } from '../codegen/expression-loop.js';
import { isAscending } from '../kernels/bounds.js';
import { findKeys, KeyTable, type FrozenKeyTable } from '../kernels/key-table.js';
import { rowsWhere } from '../steps/filter.js';
import { denseKeysOf, idsOf, type DenseKeys } from './dense-keys.js';
import { rowsWithKeys } from './dense-probe.js';

/** The values of one of several keys. A row with any other is dropped before it is hashed. */
interface Screen {
  readonly position: number;
  readonly keys: DenseKeys;
}

/** Distinct keys, numbered from 0, as plain data. Without key columns, all rows have the one key. */
export type KeySet =
  | { readonly kind: 'dense'; readonly count: number; readonly keys: DenseKeys }
  | {
      readonly kind: 'hashed';
      readonly count: number;
      readonly table: FrozenKeyTable;
      readonly screen: Screen | undefined;
    }
  | { readonly kind: 'keyless'; readonly count: number };

/** The rows of a frame whose keys are in a set, in order, and the numbers of those keys. */
export interface Hits {
  readonly rows: Int32Array;
  ids(): Int32Array;
}

/** A frame's keys, and the number of the key of each row that has one. */
export interface NumberedKeys {
  readonly set: KeySet;
  /** Absent if every row has one. */
  readonly rows: Int32Array | undefined;
  /** Whether the numbers never fall from one row to the next. */
  isInOrder(): boolean;
  ids(): Int32Array;
}

// A key that takes more of the values in its range than this would screen out few rows.
const MOST_SCREEN_DENSITY = 0.5;

function keyColumn(frame: Frame, key: Bound, evaluation: Evaluation): Column {
  return roundEstimates(evaluate(frame, key, evaluation));
}

function denseKeysIn(column: FlatColumn, { type }: Bound): DenseKeys | undefined {
  return column.kind === 'number' && type.kind !== 'float' ? denseKeysOf(column.values) : undefined;
}

function screenAmong(dense: readonly (DenseKeys | undefined)[]): Screen | undefined {
  const densityOf = ({ keys }: Screen): number => keys.count / keys.span;
  return dense
    .flatMap((keys, position) => (keys ? [{ position, keys }] : []))
    .filter((screen) => densityOf(screen) <= MOST_SCREEN_DENSITY)
    .sort((a, b) => densityOf(a) - densityOf(b))[0];
}

/** A null key equals nothing, so its row is left out. */
export function numberKeys(
  frame: Frame,
  keys: readonly Bound[],
  evaluation: Evaluation,
): NumberedKeys {
  if (keys.length === 0) {
    const ids = (): Int32Array => allocate(Int32Array, frame.length).fill(0);
    return {
      set: { kind: 'keyless', count: Math.min(1, frame.length) },
      rows: undefined,
      isInOrder: () => true,
      ids,
    };
  }
  const columnsOf = (some: Frame): FlatColumn[] =>
    keys.map((key) => flatten(keyColumn(some, key, evaluation)));
  let columns = columnsOf(frame);
  let rows: Int32Array | undefined;
  if (columns.some((column) => column.valid)) {
    const isComplete = connect(
      'and',
      keys.map((key) => callNode('isNotNull', [key], BOOLEAN)),
    );
    columns = columnsOf(frame.take((rows = rowsWhere(frame, isComplete, evaluation))));
  }
  const dense = columns.map((column, i) => denseKeysIn(column, keys[i]));
  const [[first], [only]] = [columns, dense];
  if (only && keys.length === 1) {
    const values = numbersIn(first);
    const set: KeySet = { kind: 'dense', count: only.count, keys: only };
    return { set, rows, isInOrder: () => isAscending(values), ids: () => idsOf(only, values) };
  }
  const table = new KeyTable(keys.map((key) => key.type));
  const { groups } = table.insert(columns, first.length);
  const set: KeySet = {
    kind: 'hashed',
    count: table.size,
    table: table.freeze(),
    screen: screenAmong(dense),
  };
  return { set, rows, isInOrder: () => isAscending(groups), ids: () => groups };
}

/** Dense keys lie within ±2^53, so a larger value may stand as any number that is no key. */
function numbersIn(column: FlatColumn): NumberArray {
  if (column.kind === 'number') return column.values;
  const isSafe = (value: bigint): boolean => value >= -(2n ** 53n) && value <= 2n ** 53n;
  const values = (column as BigIntColumn).values as ArrayLike<bigint>;
  return Float64Array.from(values, (value) => (isSafe(value) ? Number(value) : Infinity));
}

/** The places at which `test` gives 1. */
function placesWhere(length: number, test: (loop: RowLoop) => string): Int32Array {
  const [places, count] = [allocate(Int32Array, length), new Int32Array(1)];
  const loop = new RowLoop();
  const kept = loop.carry(count);
  loop.line(`${loop.at(places, kept)} = i; ${kept} = (${kept} + ${test(loop)}) | 0;`).run(length);
  return places.subarray(0, count[0]);
}

function denseHits(keys: DenseKeys, column: Column): Hits {
  const flat = flatten(column);
  const [values, { valid }] = [numbersIn(flat), flat];
  const found = rowsWithKeys(keys, values);
  const rows = valid
    ? gather(
        found,
        placesWhere(found.length, (loop) => loop.at(valid, loop.at(found))),
      )
    : found;
  let ids: Int32Array | undefined;
  return { rows, ids: () => (ids ??= idsOf(keys, values, rows)) };
}

export function findHits(
  set: KeySet,
  frame: Frame,
  keys: readonly Bound[],
  evaluation: Evaluation,
): Hits {
  const length = set.count === 0 ? 0 : frame.length;
  if (set.kind === 'keyless' || length === 0)
    return { rows: rowRange(0, length), ids: () => allocate(Int32Array, length).fill(0) };
  if (set.kind === 'dense') return denseHits(set.keys, keyColumn(frame, keys[0], evaluation));
  const { table, screen } = set;
  const screened =
    screen && denseHits(screen.keys, keyColumn(frame, keys[screen.position], evaluation)).rows;
  const rest = screened ? frame.take(screened) : frame;
  const found = findKeys(
    table,
    keys.map((key) => keyColumn(rest, key, evaluation)),
    rest.length,
  );
  const places = placesWhere(rest.length, (loop) => `(~${loop.at(found)} >>> 31)`);
  let ids: Int32Array | undefined;
  return {
    rows: screened ? gather(screened, places) : places,
    ids: () => (ids ??= gather(found, places)),
  };
}
