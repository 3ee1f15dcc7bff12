import type { Batch, Column } from './column.js';
import { gather, take } from './take.js';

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
  ) {}

  static of({ length, columns }: Batch): Frame {
    return new Frame(
      length,
      new Map([...columns].map(([name, column]) => [name, LazyColumn.of(() => column)])),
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
    return new Frame(rows.length, new Map([...this.columns].map(([n, c]) => [n, narrow(c)])));
  }

  toBatch(): Batch {
    return {
      length: this.length,
      columns: new Map([...this.columns].map(([n, c]) => [n, c.get()])),
    };
  }
}
