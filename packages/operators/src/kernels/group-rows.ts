import {
  allocate,
  flatten,
  type Column,
  type DataType,
  type NumberArray,
} from '@ballpark/core';
import { Loop } from '../codegen/loop.js';
import { KeyTable, type Grouping } from './key-table.js';

/** A key column whose values map one to one onto the numbers below `size`. */
interface DenseKey {
  readonly size: number;
  code(loop: Loop): string;
}

// A direct table must be cleared before use, so its size has to stay in proportion to the rows.
const SLOTS_PER_ROW = 4;
const LEAST_SLOTS = 4096;

export function boundsOf(values: NumberArray): [least: number, greatest: number] {
  let least = values[0];
  let greatest = least;
  for (let i = 1; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return [least, greatest];
}

function denseKey(column: Column, type: DataType): DenseKey | undefined {
  if (column.kind === 'dictionary' && column.entries.length <= column.length) {
    const { entries, codes } = column;
    const { groups, firstRows } = new KeyTable([type]).insert([entries], entries.length);
    const entry = (loop: Loop): string => `${loop.bind(codes)}[i]`;
    const hasRepeats = firstRows.length < entries.length;
    return {
      size: firstRows.length,
      code: hasRepeats ? (loop) => `${loop.bind(groups)}[${entry(loop)}]` : entry,
    };
  }
  const flat = type.kind === 'float' ? undefined : flatten(column);
  if (flat?.kind !== 'number') return undefined;
  const { values, valid } = flat;
  const [least, greatest] = boundsOf(values);
  const offset = (loop: Loop): string => `((${loop.bind(values)}[i] - ${loop.bind(least)}) | 0)`;
  return {
    size: greatest - least + (valid ? 2 : 1),
    code: valid ? (loop) => `((${offset(loop)} + 1) * ${loop.bind(valid)}[i])` : offset,
  };
}

function groupDirectly(keys: readonly DenseKey[], slotCount: number, length: number): Grouping {
  const groups = allocate(Int32Array, length);
  const firstRows = allocate(Int32Array, Math.min(length, slotCount));
  const count = new Int32Array(1);
  const loop = new Loop();
  const slots = loop.bind(allocate(Int32Array, slotCount).fill(-1));
  const size = loop.carry(`${loop.bind(count)}[0]`);
  const slot = loop.define(
    keys.slice(1).reduce(
      (outer, key) => `(Math.imul(${outer}, ${loop.bind(key.size)}) + ${key.code(loop)})`,
      keys[0].code(loop),
    ),
  );
  const group = loop.define(`${slots}[${slot}]`);
  loop.onlyIf(`${group} < 0`, () => {
    loop.line(`${loop.bind(firstRows)}[${size}] = i;`);
    loop.line(`${group} = ${slots}[${slot}] = ${size}++;`);
  });
  loop.line(`${loop.bind(groups)}[i] = ${group};`);
  loop.run(length);
  return { groups, firstRows: firstRows.subarray(0, count[0]) };
}

/** Groups one batch's rows: by direct addressing where the keys allow it, and else by hashing. */
export function groupRows(
  columns: readonly Column[],
  types: readonly DataType[],
  length: number,
): Grouping {
  const keys: DenseKey[] = [];
  let slotCount = 1;
  for (const [i, column] of columns.entries()) {
    const key = length > 0 ? denseKey(column, types[i]) : undefined;
    slotCount *= key?.size ?? Infinity;
    if (!key || slotCount > Math.max(LEAST_SLOTS, SLOTS_PER_ROW * length)) {
      return new KeyTable(types).insert(columns, length);
    }
    keys.push(key);
  }
  return groupDirectly(keys, slotCount, length);
}
