import {
  findField,
  flatten,
  Frame,
  frameOf,
  isNumber,
  rowRange,
  type Column,
  type Contents,
  type PlanField,
} from '@ballpark/core';
import { REPLICATES } from '@ballpark/inference';
import { doubles, numbersIn } from '../aggregates/aggregate-function.js';
import type { Plan } from '../plan/plan.js';
import { ALL_REPLICATES, estimateColumn, withColumns } from '../uncertainty/variants.js';
import { matchRows, type KeyedRows } from './match-rows.js';
import { NO_ROW } from './take-or-null.js';

// Replicates lie about one error from the estimate, and an interval must reach two. A sum can be
// stretched that far afterwards, but a change of places shows only if the keys go all the way.
const KEY_STRETCH = 2;

/** One column in every replicate. Where its error is unknown, it keeps its estimate. */
interface ReplicatedColumn {
  readonly isUnknown: Uint8Array;
  valuesIn(replicate: number, stretch: number): Column;
}

function replicatedColumn(estimate: Column, field: PlanField, all: () => Frame): ReplicatedColumn {
  const isUnknown = new Uint8Array(estimate.length);
  if (!isNumber(field.type) || field.isOneSided)
    return { isUnknown: isUnknown.fill(1), valuesIn: () => estimate };
  const flat = flatten(estimate);
  const [estimates, replicates] = [doubles(flat), numbersIn(all().column(field.name))];
  for (let cell = 0; cell < replicates.length; cell++) {
    const row = Math.floor(cell / REPLICATES);
    if (!Number.isFinite(replicates[cell]) && flat.valid?.[row] !== 0) isUnknown[row] = 1;
  }
  return {
    isUnknown,
    valuesIn: (replicate, stretch) => {
      const values = new Float64Array(estimates);
      for (let row = 0; row < values.length; row++) {
        if (!isUnknown[row] && flat.valid?.[row] !== 0)
          values[row] += stretch * (replicates[row * REPLICATES + replicate] - values[row]);
      }
      return { ...estimateColumn(values, field.type), valid: flat.valid };
    },
  };
}

/** The rows of a replicate, and where each of the estimate's rows is among them, or `NO_ROW`. */
export interface Replicate {
  readonly rows: Frame;
  /** The same rows with their errors stretched, to arrange them by. */
  readonly keyRows: Frame;
  readonly places: Int32Array;
}

/** Rows of estimates as they would be with other samples, in the columns that a window reads. */
export class ReplicatedRows {
  readonly #columns = new Map<string, ReplicatedColumn>();

  constructor(
    private readonly input: Plan,
    private readonly rows: Frame,
    names: readonly string[],
  ) {
    let all: Frame | undefined;
    const replicates = (): Frame => (all ??= rows.vary(ALL_REPLICATES, rowRange(0, rows.length)));
    for (const field of names.map((name) => findField(input.schema, name))) {
      if (field.role === 'constant' || field.limit === 'as estimated') continue;
      this.#columns.set(field.name, replicatedColumn(rows.column(field.name), field, replicates));
    }
  }

  /** Marks the rows in which any of these columns has an unknown error. */
  unknownIn(names: readonly string[]): Uint8Array {
    const marks = new Uint8Array(this.rows.length);
    for (const name of names)
      this.#columns.get(name)?.isUnknown.forEach((mark, row) => (marks[row] |= mark));
    return marks;
  }

  /** A replicate that has the very rows of the estimate. */
  withSameRows(replicate: number): Replicate {
    const stretched = (stretch: number): Frame =>
      withColumns(
        this.rows,
        [...this.#columns].map(([name, column]) => [
          name,
          () => column.valuesIn(replicate, stretch),
        ]),
      );
    const places = rowRange(0, this.rows.length);
    return { rows: stretched(1), keyRows: stretched(KEY_STRETCH), places };
  }

  /** A replicate in which a filter or a limit has chosen the rows of `chosen`, told apart by `key`. */
  withChosenRows(replicate: number, chosen: Contents, key: readonly string[]): Replicate {
    const { schema } = this.input;
    const theirs = frameOf(schema, chosen.log);
    const keyed = (frame: Frame): KeyedRows => ({
      length: frame.length,
      keys: key.map((name) => frame.column(name)),
    });
    const types = key.map((name) => findField(schema, name).type);
    const matches = matchRows(keyed(this.rows), keyed(theirs), types);
    // Shared rows keep their own replicates, which allow for more errors than `chosen` does.
    const sources = matches.map((row, i) => (row === NO_ROW ? this.rows.length + i : row));
    const places = new Int32Array(this.rows.length).fill(NO_ROW);
    matches.forEach((row, i) => row !== NO_ROW && (places[row] = i));
    const own = this.withSameRows(replicate);
    const [rows, keyRows] = [own.rows, own.keyRows].map((frame) =>
      Frame.concat([frame, theirs]).take(sources),
    );
    return { rows, keyRows, places };
  }
}
