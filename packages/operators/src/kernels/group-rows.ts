import {
  allocate,
  flatten,
  gathered,
  isBytes,
  type ColumnView,
  type DataType,
} from '@ballpark/core';
import { Loop } from '../codegen/loop.js';
import { boundsOf } from './bounds.js';
import { GroupTable } from './group-table.js';
import { KeyTable, type Grouping } from './key-table.js';

/** A key column whose values map one to one onto the numbers below `size`. */
interface DenseKey {
  readonly size: number;
  code(loop: Loop): string;
}

// A direct table must be cleared before use, so its size has to stay in proportion to the rows.
const SLOTS_PER_ROW = 8;
const LEAST_SLOTS = 4096;

function denseKey(view: ColumnView, type: DataType): DenseKey | undefined {
  const { column, rows } = view;
  if (column.kind === 'dictionary' && column.entries.length <= (rows ?? column).length) {
    const { entries, codes } = column;
    const { groups, firstRows } = new KeyTable([type]).insert([entries], entries.length);
    const entry = (loop: Loop): string => loop.at(codes, loop.rowIn(rows));
    const hasRepeats = firstRows.length < entries.length;
    return {
      size: firstRows.length,
      code: hasRepeats ? (loop) => loop.at(groups, entry(loop)) : entry,
    };
  }
  const flat = type.kind === 'float' || isBytes(type) ? undefined : flatten(gathered(view));
  if (flat?.kind !== 'number') return undefined;
  const { values, valid } = flat;
  const [least, greatest] = boundsOf(values);
  const offset = (loop: Loop): string => `((${loop.at(values)} - ${loop.bind(least)}) | 0)`;
  return {
    size: greatest - least + (valid ? 2 : 1),
    code: valid ? (loop) => `((${offset(loop)} + 1) * ${loop.at(valid)})` : offset,
  };
}

function groupDirectly(keys: readonly DenseKey[], slotCount: number, length: number): Grouping {
  const groups = allocate(Int32Array, length);
  const firstRows = allocate(Int32Array, Math.min(length, slotCount));
  const count = new Int32Array(1);
  const loop = new Loop();
  const slots = allocate(Int32Array, slotCount).fill(-1);
  const size = loop.carry(count);
  // Each step is named, since one nested expression over many keys would overflow the parser's stack.
  const slot = loop.define(
    keys
      .slice(1)
      .reduce(
        (outer, key) =>
          loop.define(`(Math.imul(${outer}, ${loop.bindInt(key.size)}) + ${key.code(loop)}) | 0`),
        keys[0].code(loop),
      ),
  );
  const group = loop.define(loop.at(slots, slot));
  loop.onlyIf(`${group} < 0`, () => {
    loop.line(`${loop.at(firstRows, size)} = i;`);
    loop.line(`${group} = ${loop.at(slots, slot)} = ${size}++;`);
  });
  loop.line(`${loop.at(groups)} = ${group};`);
  loop.run(length);
  return { groups, firstRows: firstRows.subarray(0, count[0]) };
}

/** Groups one batch's rows: by direct addressing where the keys allow it, and else by hashing. */
export function groupRows(
  views: readonly ColumnView[],
  types: readonly DataType[],
  length: number,
): Grouping {
  const keys: DenseKey[] = [];
  let slotCount = 1;
  for (const [i, view] of views.entries()) {
    const key = length > 0 ? denseKey(view, types[i]) : undefined;
    slotCount *= key?.size ?? Infinity;
    if (!key || slotCount > Math.max(LEAST_SLOTS, SLOTS_PER_ROW * length)) {
      const mixesText = types.some(isBytes) && !types.every(isBytes);
      return new (mixesText ? GroupTable : KeyTable)(types).insert(views.map(gathered), length);
    }
    keys.push(key);
  }
  return groupDirectly(keys, slotCount, length);
}
