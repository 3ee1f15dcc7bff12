import type { Batch, Column } from './column.js';
import { take, takeInt32 } from './take.js';

/** Makes a column: all of it, or only the given rows. */
export type ColumnLoader = (rows?: Int32Array) => Column;

export class LazyColumn {
  #whole: Column | undefined;

  constructor(private readonly load: ColumnLoader) {}

  /** A column that is no cheaper to make in part than in whole. */
  static of(make: () => Column): LazyColumn {
    const lazy: LazyColumn = new LazyColumn((rows) => (rows ? take(lazy.get(), rows) : make()));
    return lazy;
  }

  get(): Column {
    return (this.#whole ??= this.load());
  }

  take(rows: Int32Array): Column {
    return this.#whole ? take(this.#whole, rows) : this.load(rows);
  }
}

/**
 * Rows on their way through a task. A column is decoded or gathered only when a step asks for it,
 * and then only for the rows that are left.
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
      const original = traced.get(subset) ?? takeInt32(rows, subset as Int32Array);
      traced.set(subset, original);
      return original;
    };
    const narrow = (column: LazyColumn): LazyColumn =>
      new LazyColumn((subset) => column.take(trace(subset)));
    return new Frame(rows.length, new Map([...this.columns].map(([n, c]) => [n, narrow(c)])));
  }

  toBatch(names: Iterable<string> = this.columns.keys()): Batch {
    return {
      length: this.length,
      columns: new Map([...names].map((name) => [name, this.column(name)])),
    };
  }
}
