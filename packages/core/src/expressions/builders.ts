import { applied, Expr, nodeOf } from './expr.js';
import type { ColumnNull, ColumnValue, Literal, NamesOf, Operand, ValueOf } from './row-types.js';

/**
 * The column with this exact name.
 *
 * @example where(col('delay').gt(15))
 */
export function col<Name extends string>(
  name: Name,
): Expr<ColumnValue<Name> | ColumnNull<Name>, Name> {
  return new Expr(Object.freeze({ kind: 'column', name }));
}

/**
 * A constant. A number means the digits that it is written with, as in SQL, so
 * `lit(0.06).add(0.01)` is exactly 0.07.
 */
export function lit<Value extends Literal>(value: Value): Expr<ValueOf<Value>, never> {
  return new Expr(nodeOf(value));
}

/**
 * The number of rows in a group: SQL's `count(*)`.
 *
 * @example aggregate({ flights: rowCount() }, { by: ['origin'] })
 */
export function rowCount(): Expr<number, never> {
  return new Expr(applied('aggregate', 'rowCount', []));
}

/**
 * In `deriveOver`: the row's place in its partition, from 1. Tied rows keep their order.
 *
 * @example deriveOver({ nth: rowNumber() }, { by: ['origin'], orderBy: ['date'] })
 */
export function rowNumber(): Expr<number, never> {
  return new Expr(applied('window', 'rowNumber', []));
}

/** In `deriveOver`: the row's place, which tied rows share, as in 1, 1, 3. */
export function rank(): Expr<number, never> {
  return new Expr(applied('window', 'rank', []));
}

/** In `deriveOver`: like {@link rank}, but without gaps, as in 1, 1, 2. */
export function denseRank(): Expr<number, never> {
  return new Expr(applied('window', 'denseRank', []));
}

/** A choice between values, which is null where no condition holds until it has an `otherwise`. */
export class When<V, N extends string> extends Expr<V | null, N> {
  readonly #branches: readonly Operand[];

  /** @internal */
  constructor(branches: readonly Operand[]) {
    super(applied('call', 'when', [...branches, null]));
    this.#branches = branches;
  }

  when<C extends Operand, O extends Operand>(
    condition: C,
    value: O,
  ): When<V | ValueOf<O>, N | NamesOf<C | O>> {
    return new When([...this.#branches, condition, value]);
  }

  otherwise<O extends Operand>(value: O): Expr<V | ValueOf<O>, N | NamesOf<O>> {
    return new Expr(applied('call', 'when', [...this.#branches, value]));
  }
}

/**
 * SQL's `CASE`: the value of the first condition that holds.
 *
 * @example when(col('delay').gt(60), 'very late').when(col('delay').gt(0), 'late').otherwise('fine')
 */
export function when<C extends Operand, O extends Operand>(
  condition: C,
  value: O,
): When<ValueOf<O>, NamesOf<C | O>> {
  return new When([condition, value]);
}
