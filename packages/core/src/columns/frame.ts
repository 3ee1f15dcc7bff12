import type { NamedType } from '../types/data-type.js';
import {
  totalLength,
  type Batch,
  type Column,
  type Variant,
  type VariantSource,
} from './column.js';
import { concat } from './concat.js';
import { columnOf, constantColumn } from './scalars.js';
import { gather, repeated, take } from './take.js';

/** Some rows of a column, not yet gathered. A loop can read them where they lie. */
export interface ColumnView {
  readonly column: Column;
  /** Absent for all of them. */
  readonly rows?: Int32Array | undefined;
}

export function gathered({ column, rows }: ColumnView): Column {
  return rows ? take(column, rows) : column;
}

export class LazyColumn {
  #whole: Column | undefined;

  /** `load` gives the column's given rows, or else all of them. */
  constructor(private readonly load: (rows?: Int32Array) => ColumnView) {}

  /** A column that is no cheaper to make in part than in whole. */
  static of(make: () => Column): LazyColumn {
    let column: Column | undefined;
    return new LazyColumn((rows) => ({ column: (column ??= make()), rows }));
  }

  get(): Column {
    return (this.#whole ??= gathered(this.load()));
  }

  view(rows?: Int32Array): ColumnView {
    if (this.#whole) return { column: this.#whole, rows };
    const view = this.load(rows);
    if (!rows && !view.rows) this.#whole = view.column;
    return view;
  }
}

/**
 * Rows on their way through a task. A filter only notes which rows are left, and a column is decoded,
 * computed or gathered only when a step asks for it.
 */
export class Frame {
  constructor(
    readonly length: number,
    readonly columns: ReadonlyMap<string, LazyColumn>,
    /** The same rows, with their estimates worked out another way. Absent if they have none. */
    readonly variant?: VariantSource | undefined,
  ) {}

  static of({ length, columns, variant }: Batch): Frame {
    const lazy = [...columns].map(([name, column]) => [name, LazyColumn.of(() => column)] as const);
    return new Frame(length, new Map(lazy), variant);
  }

  /** One or more frames with the same columns, end to end. */
  static concat(frames: readonly Frame[]): Frame {
    if (frames.length === 1) return frames[0];
    const joined = (name: string): LazyColumn =>
      LazyColumn.of(() => concat(frames.map((frame) => frame.column(name))));
    const columns = new Map([...frames[0].columns.keys()].map((name) => [name, joined(name)]));
    return new Frame(
      totalLength(frames),
      columns,
      frames.some((frame) => frame.variant) ? variantOfParts(frames) : undefined,
    );
  }

  /** Frames with the same rows, side by side. */
  static beside(frames: readonly Frame[]): Frame {
    const variant: VariantSource = (other, rows) =>
      Frame.beside(frames.map((frame) => frame.vary(other, rows)));
    const columns = new Map(frames.flatMap((frame) => [...frame.columns]));
    return new Frame(
      frames[0].length,
      columns,
      frames.some((frame) => frame.variant) ? variant : undefined,
    );
  }

  lazy(name: string): LazyColumn {
    const column = this.columns.get(name);
    if (!column) throw new Error(`a frame lacks the column ${name}`);
    return column;
  }

  column(name: string): Column {
    return this.lazy(name).get();
  }

  take(rows: Int32Array): Frame {
    // Every column is asked for the same subset, so it is traced back once.
    const traced = new Map<Int32Array | undefined, Int32Array>([[undefined, rows]]);
    const trace = (subset?: Int32Array): Int32Array => {
      const original = traced.get(subset) ?? gather(rows, subset as Int32Array);
      traced.set(subset, original);
      return original;
    };
    const narrow = (column: LazyColumn): LazyColumn =>
      new LazyColumn((subset) => column.view(trace(subset)));
    const columns = new Map([...this.columns].map(([name, column]) => [name, narrow(column)]));
    const { variant } = this;
    return new Frame(
      rows.length,
      columns,
      variant && ((other, subset) => variant(other, gather(rows, subset))),
    );
  }

  /** A variant of some rows. Without estimates, that is just those rows. */
  vary(variant: Variant, rows: Int32Array): Frame {
    return this.variant?.(variant, rows) ?? this.take(repeated(rows, variant.copies));
  }

  toBatch(): Batch {
    const { length, variant } = this;
    const columns = new Map([...this.columns].map(([name, column]) => [name, column.get()]));
    return variant ? { length, columns, variant } : { length, columns };
  }
}

/** Asks each of the frames that lie end to end for its own rows, and puts the answers back in order. */
function variantOfParts(frames: readonly Frame[]): VariantSource {
  return (variant, rows) => {
    const places = new Int32Array(rows.length);
    let [start, placed] = [0, 0];
    const parts = frames.flatMap((frame, i) => {
      const own: number[] = [];
      rows.forEach((row, asked) => {
        if (row >= start && row < start + frame.length)
          places[asked] = placed + own.push(row - start) - 1;
      });
      [start, placed] = [start + frame.length, placed + own.length];
      return own.length > 0 || i === 0 ? [frame.vary(variant, Int32Array.from(own))] : [];
    });
    return Frame.concat(parts).take(repeated(places, variant.copies, true));
  };
}

/** Batches end to end, or no rows of the given columns if there are none. */
export function frameOf(fields: readonly NamedType[], batches: readonly Batch[]): Frame {
  const filled = batches.filter((batch) => batch.length > 0);
  return filled.length > 0 ? Frame.concat(filled.map(Frame.of)) : nullFrame(fields, 0);
}

export function nullFrame(fields: readonly NamedType[], length: number): Frame {
  const nulls = ({ name, type }: NamedType): [string, LazyColumn] => [
    name,
    LazyColumn.of(() => (length > 0 ? constantColumn(type, null, length) : columnOf(type, []))),
  ];
  return new Frame(length, new Map(fields.map(nulls)));
}
