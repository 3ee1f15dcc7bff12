import {
  bytesColumn,
  ByteWriter,
  columnOf,
  isBytes,
  isNested,
  numberColumn,
  wholeNumberColumn,
  type Column,
  type DataType,
  type Scalar,
} from '@ballpark/core';
import type { Convert } from './convert.js';
import type { Reading } from './decide.js';
import { Kind } from './kinds.js';
import type { Scanner } from './scanner.js';
import { isString, type Span } from './tokens.js';
import { writeText } from './value-text.js';

/** Collects a column, whose rows are null until they are set. */
export interface ColumnBuilder {
  /** Takes rows in rising order. False if the value does not fit. */
  set(row: number, scanner: Scanner, span: Span): boolean;
  finish(rows: number): Column;
}

function resized<Values extends Uint8Array | Int32Array | Float64Array>(
  values: Values,
  length: number,
): Values {
  if (length <= values.length) return values.subarray(0, length) as Values;
  const larger = new (values.constructor as new (length: number) => Values)(length);
  larger.set(values);
  return larger;
}

const capacityFor = (row: number): number => 4 * row + 64;

function validity(valid: Uint8Array, rows: number): Uint8Array | undefined {
  const all = resized(valid, rows);
  return all.includes(0) ? all : undefined;
}

class NumberBuilder implements ColumnBuilder {
  private values = new Float64Array(0);
  private valid = new Uint8Array(0);
  private isNarrow = true;
  private readonly large: bigint[] = [];

  constructor(
    private readonly type: DataType,
    private readonly convert: Convert,
  ) {}

  set(row: number, scanner: Scanner, span: Span): boolean {
    const value = this.convert(scanner, span);
    if (value === undefined) return false;
    if (row >= this.valid.length) {
      this.values = resized(this.values, capacityFor(row));
      this.valid = resized(this.valid, capacityFor(row));
    }
    if (typeof value === 'number') this.values[row] = value;
    else this.large[row] = value as bigint;
    if (typeof value !== 'number' || Math.abs(value) >= 2 ** 31) this.isNarrow = false;
    this.valid[row] = 1;
    return true;
  }

  finish(rows: number): Column {
    const [values, valid] = [resized(this.values, rows), validity(this.valid, rows)];
    if (this.type.kind === 'float') return numberColumn(values, valid);
    if (this.isNarrow) return numberColumn(new Int32Array(values), valid);
    if (this.large.length === 0) return numberColumn(values, valid);
    return wholeNumberColumn(
      Array.from(values, (value, row) => this.large[row] ?? value),
      valid,
    );
  }
}

class TextBuilder implements ColumnBuilder {
  private readonly writer = new ByteWriter();
  private starts = new Int32Array(0);
  private ends = new Int32Array(0);
  private valid = new Uint8Array(0);

  constructor(private readonly takesAll: boolean) {}

  set(row: number, scanner: Scanner, span: Span): boolean {
    if (!this.takesAll && !isString(span.token)) return false;
    if (row >= this.valid.length) {
      this.starts = resized(this.starts, capacityFor(row));
      this.ends = resized(this.ends, capacityFor(row));
      this.valid = resized(this.valid, capacityFor(row));
    }
    this.starts[row] = this.writer.length;
    writeText(scanner, span, this.writer);
    this.ends[row] = this.writer.length;
    this.valid[row] = 1;
    return true;
  }

  finish(rows: number): Column {
    const [starts, ends] = [resized(this.starts, rows), resized(this.ends, rows)];
    return bytesColumn(this.writer.data, starts, ends, validity(this.valid, rows));
  }
}

class ScalarBuilder implements ColumnBuilder {
  private readonly values: Scalar[] = [];

  constructor(
    private readonly type: DataType,
    private readonly convert: Convert,
  ) {}

  set(row: number, scanner: Scanner, span: Span): boolean {
    const value = this.convert(scanner, span);
    if (value === undefined) return false;
    this.padTo(row);
    this.values.push(value);
    return true;
  }

  finish(rows: number): Column {
    this.padTo(rows);
    return columnOf(this.type, this.values);
  }

  private padTo(rows: number): void {
    while (this.values.length < rows) this.values.push(null);
  }
}

export function builderFor({ type, kinds }: Reading, convert: Convert): ColumnBuilder {
  if (isBytes(type)) return new TextBuilder(kinds === Kind.All);
  return isNested(type) ? new ScalarBuilder(type, convert) : new NumberBuilder(type, convert);
}
