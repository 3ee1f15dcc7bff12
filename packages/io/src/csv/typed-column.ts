import {
  isExactNumber,
  numberColumn,
  rangeOf,
  scaleOf,
  wholeNumberColumn,
  type Arena,
  type ArrayType,
  type Column,
  type DataType,
  type Whole,
} from '@ballpark/core';
import type { Cells } from './cells.js';
import { converterFor } from './convert.js';
import { usualSpellings } from './date-format.js';
import { classifier, Kind } from './kinds.js';
import { COMMA, type LayoutColumn } from './layout.js';
import type { Plan } from './plan.js';

/** What came of converting a column, whose values are in the `Cells` until the next is opened. */
export interface Conversion {
  /** Of the values that no kernel took. */
  readonly kinds: number;
  /** The rows whose values the type does not have. */
  readonly failures: readonly number[];
  /** Words such as `n/a` that were read as null. */
  readonly missing: readonly string[];
  /** The values that a double does not hold, by row. */
  readonly wide: readonly bigint[] | undefined;
}

function takeUsualCells(cells: Cells, plan: Plan, column: LayoutColumn): void {
  const { type, mark = '.' } = plan;
  const spellings = usualSpellings(column.dateFormat, plan.isMonthFirst);
  if (isExactNumber(type)) {
    const [least, most] = rangeOf(type).map(Number);
    cells.takeNumbers(mark, {
      scale: scaleOf(type),
      least: Math.max(least, -Number.MAX_SAFE_INTEGER),
      most: Math.min(most, Number.MAX_SAFE_INTEGER),
    });
  } else if (type.kind === 'float') cells.takeNumbers(mark);
  else if (type.kind === 'date') cells.takeInstants('days', spellings);
  else if (type.kind === 'timestamp' && type.unit === 'us') cells.takeInstants('micros', spellings);
}

/** Converts the open column to any type other than text. */
export function convertCells(cells: Cells, plan: Plan, column: LayoutColumn): Conversion {
  const { layout, values, valid, codes } = cells;
  // Between commas, a `1,5` in some other column may as well be a list.
  const isSure = layout.usualMark === '.' || layout.separator !== COMMA;
  const mark = column.declared && isSure ? layout.usualMark : plan.mark;
  const reading = { ...plan, mark: layout.decimalMark ?? mark };
  takeUsualCells(cells, reading, column);
  const { pending } = cells;
  if (pending.length === 0) return { kinds: 0, failures: [], missing: [], wide: undefined };

  const classify = classifier(layout, column.dateFormat);
  const convert = converterFor(reading, column.dateFormat);
  const missing: string[] = [];
  let kinds = 0;
  const converted = Array.from(cells.distinct(), (row): Whole | null | undefined => {
    const text = cells.text(row);
    const kind = classify(text);
    kinds |= kind;
    if (kind !== Kind.missing || column.declared) return kind === 0 ? null : convert(text);
    missing.push(text);
    return null;
  });

  const failures: number[] = [];
  let wide: bigint[] | undefined;
  for (const row of pending) {
    const value = converted[codes[row] - 1];
    values[row] = typeof value === 'number' ? value : 0;
    if (value === null) valid[row] = 0;
    else if (value === undefined) failures.push(row);
    else if (typeof value === 'bigint') (wide ??= new Array<bigint>(cells.length))[row] = value;
  }
  return { kinds, failures, missing, wide };
}

/** Copies the first elements of an array off the workbench. */
export function keep<Values extends Uint8Array | Int32Array | Float64Array>(
  arena: Arena,
  Type: ArrayType<Values>,
  source: Uint8Array | Int32Array | Float64Array,
  length: number,
): Values {
  const kept = arena.allocate(Type, length);
  kept.set(source.subarray(0, length));
  return kept;
}

export function typedColumn(
  cells: Cells,
  type: DataType,
  { wide }: Conversion,
  arena: Arena,
): Column {
  const { values, length } = cells;
  const hasNulls = cells.valid.subarray(0, length).includes(0);
  const valid = hasNulls ? keep(arena, Uint8Array, cells.valid, length) : undefined;
  if (wide)
    return wholeNumberColumn(
      Array.from(wide, (value, row) => value ?? values[row]),
      valid,
    );
  if (type.kind === 'boolean') return numberColumn(keep(arena, Uint8Array, values, length), valid);
  const narrow = type.kind === 'float' ? undefined : cells.narrowValues();
  if (narrow) return numberColumn(keep(arena, Int32Array, narrow, length), valid);
  if (type.kind === 'float' && type.bits === 32) values.set(Float32Array.from(values));
  return numberColumn(keep(arena, Float64Array, values, length), valid);
}
