import {
  identityOf,
  INT32,
  numberColumn,
  roundEstimates,
  take,
  type Bound,
  type Column,
  type Frame,
} from '@ballpark/core';
import { evaluate, type Evaluation } from '../codegen/expression-loop.js';
import { groupRows, inOrderOfComing } from '../kernels/group-rows.js';
import type { Grouping } from '../kernels/key-table.js';
import { sortRows, type SortColumn } from '../kernels/sort-rows.js';
import { frameSpans } from './frame-spans.js';
import { markChanges, runsOf, type Spans } from './spans.js';
import type { WindowFrame, WindowKeys } from './window.js';

function remembered<Value>(known: Map<string, Value>, key: string, make: () => Value): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** Rows arranged by partition, and within each by the order. Each part is made when first needed. */
export class Layout {
  readonly length: number;
  readonly #keyColumns = new Map<string, Column>();
  readonly #sorted = new Map<string, Column>();
  readonly #frames = new Map<string, Spans>();
  #grouping: Grouping | undefined;
  #order: Int32Array | undefined;
  #positions: Int32Array | undefined;
  #partitions: Spans | undefined;
  #peers: Spans | undefined;

  constructor(
    readonly rows: Frame,
    readonly keys: WindowKeys,
    readonly evaluation: Evaluation,
    /** The same rows, if the keys are to be read from other values than the arguments. */
    private readonly keyRows: Frame = rows,
  ) {
    this.length = rows.length;
  }

  /** The partition of each row. They are numbered, and ordered, as they first come. */
  get grouping(): Grouping {
    return (this.#grouping ??= this.#group());
  }

  /** The row at each position. */
  get order(): Int32Array {
    return (this.#order ??= this.#sort());
  }

  /** The position of each row. */
  get positions(): Int32Array {
    if (this.#positions) return this.#positions;
    const { order } = this;
    const positions = new Int32Array(order.length);
    for (let i = 0; i < order.length; i++) positions[order[i]] = i;
    return (this.#positions = positions);
  }

  get partitions(): Spans {
    return (this.#partitions ??= runsOf(this.#partitionBreaks()));
  }

  /** The rows that the order does not tell apart. */
  get peers(): Spans {
    if (this.#peers) return this.#peers;
    const breaks = this.#partitionBreaks();
    for (const { expr } of this.keys.orderBy) markChanges(this.sortedKey(expr), breaks);
    return (this.#peers = runsOf(breaks));
  }

  /** Neither their starts nor their ends ever move back. */
  frames(frame: WindowFrame): Spans {
    const { unit, start, end } = frame;
    return remembered(this.#frames, `${unit} ${start} ${end}`, () => frameSpans(this, frame));
  }

  /** An argument's value at each position. */
  sorted(expr: Bound): Column {
    return remembered(this.#sorted, identityOf(expr), () =>
      take(evaluate(this.rows, expr, this.evaluation), this.order),
    );
  }

  /** A key's value in each row. Estimates count as shown, so that two which look equal are peers. */
  key(expr: Bound): Column {
    return remembered(this.#keyColumns, identityOf(expr), () =>
      roundEstimates(evaluate(this.keyRows, expr, this.evaluation)),
    );
  }

  sortedKey(expr: Bound): Column {
    return take(this.key(expr), this.order);
  }

  #group(): Grouping {
    const { length } = this;
    const { partitionBy } = this.keys;
    if (partitionBy.length === 0)
      return { groups: new Int32Array(length), firstRows: new Int32Array(Math.min(1, length)) };
    const views = partitionBy.map((expr) => ({ column: this.key(expr) }));
    const types = partitionBy.map(({ type }) => type);
    return inOrderOfComing(groupRows(views, types, length));
  }

  #sort(): Int32Array {
    const { groups, firstRows } = this.grouping;
    const keys = this.keys.orderBy.map(({ expr, ...direction }): SortColumn => {
      return { ...direction, column: this.key(expr), type: expr.type };
    });
    const column = numberColumn(groups);
    const partition = { column, type: INT32, descending: false, nullsFirst: false };
    return sortRows(firstRows.length > 1 ? [partition, ...keys] : keys, this.length);
  }

  #partitionBreaks(): Uint8Array {
    const { groups, firstRows } = this.grouping;
    const breaks = new Uint8Array(this.length);
    if (firstRows.length <= 1) return breaks;
    const sizes = new Int32Array(firstRows.length);
    for (let i = 0; i < groups.length; i++) sizes[groups[i]]++;
    for (let group = 0, start = 0; group < sizes.length; start += sizes[group++]) breaks[start] = 1;
    return breaks;
  }
}

/** For rows that may yet be revised. */
export function provisionalLayout(rows: Frame, keys: WindowKeys, keyRows?: Frame): Layout {
  return new Layout(rows, keys, { isProvisional: true }, keyRows);
}
