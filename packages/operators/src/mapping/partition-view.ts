import {
  BallparkError,
  describeValue,
  jsReader,
  toRows,
  type AnyRow,
  type Frame,
  type NamedType,
} from '@ballpark/core';

/** Some rows of a partition, from its `take`. */
export interface TakenRows<Row> {
  readonly numRows: number;
  /** Exists for the compiler only. */
  readonly $row?: Row;
}

/** What the function of `mapPartitions` is given. It is only valid during the call. */
export interface PartitionView<Row = AnyRow> {
  readonly numRows: number;
  /** Each column as an array of the values that `rows()` would give, made when first read. */
  readonly columns: { readonly [Name in keyof Row]: Row[Name][] };
  rows(): Row[];
  /** The rows at these positions, exactly as they are stored, to be returned as the result. */
  take(positions: ArrayLike<number>): TakenRows<Row>;
}

/** Rows, or columns of equal length, or some of the partition's own rows. */
export type PartitionResult<Row> =
  readonly Row[] | { readonly [Name in keyof Row]: ArrayLike<Row[Name]> } | TakenRows<Row>;

export type PartitionFunction<In = AnyRow, Out = In> = (
  partition: PartitionView<In>,
) => PartitionResult<Out>;

function checkedPositions(positions: ArrayLike<number>, length: number): Int32Array {
  if (typeof positions?.length !== 'number')
    throw new TypeError(`take() needs an array of positions, not ${describeValue(positions)}`);
  const stray = Array.from(positions).findIndex(
    (row) => !(Number.isInteger(row) && row >= 0 && row < length),
  );
  if (stray >= 0) throw new RangeError(`take() has no row ${positions[stray]} among ${length}`);
  return Int32Array.from(positions);
}

/** A frame as a user's function sees it for one call. After that, its memory may be reused. */
export class LentPartition {
  readonly view: PartitionView;
  readonly #taken = new Map<unknown, Frame>();
  #isOpen = true;

  constructor(frame: Frame, fields: readonly NamedType[]) {
    const open = (): Frame => {
      if (this.#isOpen) return frame;
      throw new BallparkError(
        'INVALID_ARGUMENT',
        'A partition was used after its function had returned.',
      );
    };
    const columns = {};
    for (const { name, type } of fields) {
      let values: unknown[] | undefined;
      const read = (): unknown[] => {
        const valueAt = jsReader(open().column(name), type);
        return Array.from({ length: frame.length }, (_, row) => valueAt(row));
      };
      Object.defineProperty(columns, name, { enumerable: true, get: () => (values ??= read()) });
    }
    this.view = {
      numRows: frame.length,
      columns,
      rows: () => toRows(fields, [open().toBatch()]),
      take: (positions) => {
        const rows = open().take(checkedPositions(positions, frame.length));
        const taken = { numRows: rows.length };
        this.#taken.set(taken, rows);
        return taken;
      },
    };
  }

  /** The rows behind a result, if it came from this view's `take`. */
  taken(result: unknown): Frame | undefined {
    return this.#taken.get(result);
  }

  close(): void {
    this.#isOpen = false;
    this.#taken.clear();
  }
}
