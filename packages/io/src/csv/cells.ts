import { decodeUtf8 } from '@ballpark/core';
import type { Workbench } from '../wasm/workbench.js';
import { NO_BYTE, type DecimalMark, type Layout } from './layout.js';
import { cellBytes } from './row-scanner.js';
import type { Split } from './split.js';

// Places in `Cells` of assembly/csv-cells.ts.
const [SPANS, COUNT, CELLS_WORDS] = [1, 3, 6];
const SHAPES = 6;

const bitsFor = (entries: number): number => Math.ceil(Math.log2(2 * entries + 2));

/**
 * Works through one column of a split at a time. Kernels take the cells that are spelt in the usual
 * way. The rest stay pending, and are numbered so that each different one is looked at once.
 */
export class Cells {
  /** The start and end of each cell of the open column. */
  spans: Int32Array = new Int32Array(0);
  length = 0;
  readonly values: Float64Array;
  readonly valid: Uint8Array;
  /** From `distinct`: for each row, 0 or the place of its text counted from 1. */
  readonly codes: Int32Array;
  readonly #rows: Int32Array;
  readonly #state: Int32Array;
  readonly #witnesses: Int32Array;
  readonly #firsts: Int32Array;
  readonly #table: Int32Array;
  readonly #keys: number;
  /** A kernel would take a null value such as -999 for a number. */
  readonly #usesKernels: boolean;

  constructor(
    private readonly bench: Workbench,
    readonly bytes: Uint8Array,
    readonly layout: Layout,
    split: Split,
  ) {
    const rows = split.spans.size > 0 ? split.rows : 0;
    this.values = bench.array(Float64Array, rows);
    this.valid = bench.array(Uint8Array, rows);
    [this.codes, this.#rows, this.#firsts] = [0, 1, 2].map(() => bench.array(Int32Array, rows));
    this.#table = bench.array(Int32Array, 2 ** bitsFor(rows));
    this.#keys = bench.reserve(16 * (rows + 1)).at;
    this.#witnesses = bench.array(Int32Array, SHAPES);
    this.#state = bench.array(Int32Array, CELLS_WORDS);
    const [list, values] = [this.#rows.byteOffset, this.values.byteOffset];
    this.#state.set([split.text, 0, list, 0, values, this.#witnesses.byteOffset]);
    this.#usesKernels = !layout.nullValues?.some((value) => /^-?[.,]?\d/.test(value));
  }

  /** Makes all cells that are not empty pending, and those alone valid. */
  open(spans: Int32Array, length: number): this {
    [this.spans, this.length] = [spans, length];
    this.#state[SPANS] = spans.byteOffset;
    this.bench.decoders.listCells(this.#state.byteOffset, length, this.valid.byteOffset);
    if (this.#state[COUNT] < length) this.values.fill(0);
    return this;
  }

  get pending(): Int32Array {
    return this.#rows.subarray(0, this.#state[COUNT]);
  }

  /** As doubles, or given `steps` as whole numbers. Gives an example of each shape that it took. */
  takeNumbers(
    mark: DecimalMark | undefined,
    steps = { scale: -1, least: 0, most: 0 },
  ): readonly string[] {
    const code = mark?.charCodeAt(0) ?? NO_BYTE;
    return this.#take((at) =>
      this.bench.decoders.takeNumbers(at, code, steps.scale, steps.least, steps.most),
    );
  }

  /** A spelling is the letter of a date's first part and what follows that, such as `d/`. */
  takeInstants(unit: 'days' | 'micros', spellings: readonly string[]): readonly string[] {
    return spellings.flatMap((spelling) => {
      const [first, gap] = [spelling.charCodeAt(0), spelling.charCodeAt(1)];
      return this.#take((at) =>
        this.bench.decoders.takeInstants(at, unit === 'micros', first, gap),
      );
    });
  }

  /** The first row of each different pending cell, unless there are more than `most`. */
  distinct(): Int32Array;
  distinct(most: number): Int32Array | undefined;
  distinct(most = Infinity): Int32Array | undefined {
    const room = Math.min(most, this.#state[COUNT]);
    const bits = bitsFor(room);
    this.#table.fill(0, 0, 2 ** bits);
    this.codes.fill(0);
    const found = this.bench.decoders.numberCells(
      this.#state.byteOffset,
      this.layout.quote,
      room,
      this.#table.byteOffset,
      bits,
      this.#keys,
      this.#firsts.byteOffset,
      this.codes.byteOffset,
    );
    return found < 0 ? undefined : this.#firsts.subarray(0, found);
  }

  /** The whole numbers in `values`, if they all fit. They take the place of `codes`. */
  narrowValues(): Int32Array | undefined {
    const { values, length, codes } = this;
    const fits = this.bench.decoders.doublesToInt32(values.byteOffset, length, codes.byteOffset);
    return fits ? codes : undefined;
  }

  /** Without the spaces around it. */
  text(row: number): string {
    const { bytes, spans, layout } = this;
    return decodeUtf8(cellBytes(bytes, spans[2 * row], spans[2 * row + 1], layout)).trim();
  }

  #take(run: (state: number) => void): string[] {
    if (!this.#usesKernels) return [];
    this.#witnesses.fill(-1);
    run(this.#state.byteOffset);
    return [...this.#witnesses].filter((row) => row >= 0).map((row) => this.text(row));
  }
}
