import type { TypeName } from '../types/type-name.js';
import { isRecord } from '../values/from-js.js';
import type { ExprNode } from './nodes.js';
import type {
  CastValue,
  Expression,
  Literal,
  MemberValue,
  NamesOf,
  NotNull,
  Nulls,
  Numeric,
  Operand,
  UngroupedNull,
  ValueOf,
} from './row-types.js';

export type DateUnit = 'year' | 'quarter' | 'month' | 'week' | 'day' | 'hour' | 'minute' | 'second';

/** A key for `orderBy`, from `asc()` or `desc()`. */
export interface SortKey<Names extends string = string> {
  readonly by: Expression<unknown, Names>;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /**
   * As they were given, to be checked with the rest of the query.
   * @internal
   */
  readonly options?: SortOptions;
}

export interface SortOptions {
  /** Nulls come last by default, in both directions. */
  readonly nulls?: 'first' | 'last';
}

export interface QuantileOptions {
  /** Goes part of the way between the two nearest values, like SQL's `percentile_cont`. */
  readonly interpolate?: boolean;
}

/** A function of one operand that is null when the operand is. */
type Unary<Result, V, N extends string> = Expr<Result | Nulls<V>, N>;
/** A function of two operands that is null when either is. */
type Binary<Result, V, N extends string, O> = Expr<Result | Nulls<V | ValueOf<O>>, N | NamesOf<O>>;
type Arithmetic<V, N extends string, O> = Expr<Numeric<V | ValueOf<O>>, N | NamesOf<O>>;
/** Another row's value, or a fallback. */
type Neighbour<V, N extends string, O> = Expr<V | ValueOf<NoInfer<O>>, N | NamesOf<NoInfer<O>>>;

export function nodeOf(operand: unknown): ExprNode {
  return operand instanceof Expr
    ? operand.node
    : Object.freeze({ kind: 'literal', value: operand });
}

export function applied(
  kind: 'call' | 'aggregate' | 'window',
  name: string,
  operands: readonly unknown[],
): ExprNode {
  return Object.freeze({ kind, name, args: Object.freeze(operands.map(nodeOf)) });
}

function call<V, N extends string>(name: string, ...operands: unknown[]): Expr<V, N> {
  return new Expr(applied('call', name, operands));
}

function aggregated<V, N extends string>(name: string, ...operands: unknown[]): Expr<V, N> {
  return new Expr(applied('aggregate', name, operands));
}

function neighbour<V, N extends string>(
  name: string,
  value: unknown,
  offset: unknown,
  fallback: unknown,
): Expr<V, N> {
  const defaults = fallback === undefined ? [] : [fallback];
  return new Expr(applied('window', name, [value, offset, ...defaults]));
}

export function configured<V, N extends string>(
  name: string,
  settings: unknown,
  ...operands: unknown[]
): Expr<V, N> {
  return new Expr(Object.freeze({ ...applied('aggregate', name, operands), settings }));
}

/**
 * A computation over a row's columns, made with `col`, `lit`, `when` or `rowCount`.
 *
 * @example col('price').mul(lit(1).sub(col('discount'))).sum()
 */
export class Expr<V = unknown, N extends string = string> implements Expression<V, N> {
  declare readonly $types: { readonly value: V; readonly names: N };
  /** @internal */
  readonly node: ExprNode;

  /** @internal */
  constructor(node: ExprNode) {
    this.node = node;
  }

  add<O extends Operand>(other: O): Arithmetic<V, N, O> {
    return call('add', this, other);
  }
  sub<O extends Operand>(other: O): Arithmetic<V, N, O> {
    return call('sub', this, other);
  }
  mul<O extends Operand>(other: O): Arithmetic<V, N, O> {
    return call('mul', this, other);
  }
  /** Float division, for integers too. */
  div<O extends Operand>(other: O): Binary<number, V, N, O> {
    return call('div', this, other);
  }
  /** The remainder, with the sign of the dividend. Null for an exact divisor of zero. */
  mod<O extends Operand>(other: O): Arithmetic<V | null, N, O> {
    return call('mod', this, other);
  }
  neg(): Expr<Numeric<V>, N> {
    return call('neg', this);
  }
  abs(): Expr<Numeric<V>, N> {
    return call('abs', this);
  }
  sign(): Unary<number, V, N> {
    return call('sign', this);
  }
  /** Halves round away from zero. Negative `places` round to tens, hundreds and so on. */
  round(places: number = 0): Expr<Numeric<V>, N> {
    return call('round', this, places);
  }
  floor(): Expr<Numeric<V>, N> {
    return call('floor', this);
  }
  ceil(): Expr<Numeric<V>, N> {
    return call('ceil', this);
  }
  sqrt(): Unary<number, V, N> {
    return call('sqrt', this);
  }
  pow<O extends Operand>(exponent: O): Binary<number, V, N, O> {
    return call('pow', this, exponent);
  }
  exp(): Unary<number, V, N> {
    return call('exp', this);
  }
  ln(): Unary<number, V, N> {
    return call('ln', this);
  }
  log10(): Unary<number, V, N> {
    return call('log10', this);
  }
  log2(): Unary<number, V, N> {
    return call('log2', this);
  }
  sin(): Unary<number, V, N> {
    return call('sin', this);
  }
  cos(): Unary<number, V, N> {
    return call('cos', this);
  }
  tan(): Unary<number, V, N> {
    return call('tan', this);
  }

  eq<O extends Operand>(other: O): Binary<boolean, V, N, O> {
    return call('eq', this, other);
  }
  ne<O extends Operand>(other: O): Binary<boolean, V, N, O> {
    return call('ne', this, other);
  }
  lt<O extends Operand>(other: O): Binary<boolean, V, N, O> {
    return call('lt', this, other);
  }
  le<O extends Operand>(other: O): Binary<boolean, V, N, O> {
    return call('le', this, other);
  }
  gt<O extends Operand>(other: O): Binary<boolean, V, N, O> {
    return call('gt', this, other);
  }
  ge<O extends Operand>(other: O): Binary<boolean, V, N, O> {
    return call('ge', this, other);
  }
  /** Both ends are included. */
  between<L extends Operand, H extends Operand>(low: L, high: H): Binary<boolean, V, N, L | H> {
    return call('between', this, low, high);
  }
  /** SQL's `IN`: null rather than false if the list holds a null. */
  isIn<O extends Operand = Literal>(values: readonly O[]): Binary<boolean, V, N, O> {
    if (!Array.isArray(values)) return call('isInNonArray', values);
    return new Expr(applied('call', 'isIn', [this, ...values]));
  }
  /** The least of this value and the others, ignoring nulls. */
  least<O extends Operand[]>(...others: O): Expr<V | ValueOf<O[number]>, N | NamesOf<O[number]>> {
    return call('least', this, ...others);
  }
  /** The greatest of this value and the others, ignoring nulls. */
  greatest<O extends Operand[]>(
    ...others: O
  ): Expr<V | ValueOf<O[number]>, N | NamesOf<O[number]>> {
    return call('greatest', this, ...others);
  }

  and<O extends Operand[]>(...others: O): Binary<boolean, V, N, O[number]> {
    return call('and', this, ...others);
  }
  or<O extends Operand[]>(...others: O): Binary<boolean, V, N, O[number]> {
    return call('or', this, ...others);
  }
  not(): Unary<boolean, V, N> {
    return call('not', this);
  }
  isNull(): Expr<boolean, N> {
    return call('isNull', this);
  }
  isNotNull(): Expr<boolean, N> {
    return call('isNotNull', this);
  }
  /** This value, or where it is null, the first fallback that is not. */
  coalesce<O extends Operand[]>(
    ...fallbacks: O
  ): Expr<NotNull<V> | ValueOf<O[number]>, N | NamesOf<O[number]>> {
    return call('coalesce', this, ...fallbacks);
  }
  nullIf<O extends Operand>(other: O): Expr<V | null, N | NamesOf<O>> {
    return call('nullIf', this, other);
  }

  /** Converts to another type. A value that does not fit fails the query. */
  cast<T extends TypeName>(type: T): Unary<CastValue<T>, V, N> {
    return call('cast', this, type);
  }
  /** Like `cast`, but a value that does not fit becomes null. */
  tryCast<T extends TypeName>(type: T): Expr<CastValue<T> | null, N> {
    return call('tryCast', this, type);
  }
  /** A member of a struct. */
  field<K extends string>(name: K): Unary<MemberValue<V, K>, V, N> {
    return call('field', this, name);
  }

  /** SQL's `LIKE`: `%` is any text and `_` any one character, unless `escape` precedes it. */
  like(pattern: string, escape: string = ''): Unary<boolean, V, N> {
    return call('like', this, pattern, escape);
  }
  /** `like`, ignoring case. */
  ilike(pattern: string, escape: string = ''): Unary<boolean, V, N> {
    return call('ilike', this, pattern, escape);
  }
  contains<O extends Operand>(text: O): Binary<boolean, V, N, O> {
    return call('contains', this, text);
  }
  startsWith<O extends Operand>(text: O): Binary<boolean, V, N, O> {
    return call('startsWith', this, text);
  }
  endsWith<O extends Operand>(text: O): Binary<boolean, V, N, O> {
    return call('endsWith', this, text);
  }
  /** Where `text` first occurs, counted in characters from 1, or 0 if it does not. */
  position<O extends Operand>(text: O): Binary<number, V, N, O> {
    return call('position', this, text);
  }
  /** The characters of a string, the bytes of a binary value or the items of a list. */
  length(): Unary<number, V, N> {
    return call('length', this);
  }
  upper(): Unary<string, V, N> {
    return call('upper', this);
  }
  lower(): Unary<string, V, N> {
    return call('lower', this);
  }
  /** Removes spaces from both ends. */
  trim(): Unary<string, V, N> {
    return call('trim', this);
  }
  trimStart(): Unary<string, V, N> {
    return call('trimStart', this);
  }
  trimEnd(): Unary<string, V, N> {
    return call('trimEnd', this);
  }
  /** As in SQL, the first character is number 1. A negative `start` counts from the end. */
  substring<S extends Operand, L extends Operand = number>(
    start: S,
    length?: L,
  ): Binary<string, V, N, S | L> {
    return call('substring', this, start, length === undefined ? 2 ** 31 - 1 : length);
  }
  /** SQL's `||`: null if any part is. Other types are written as text. */
  concat<O extends Operand[]>(...others: O): Binary<string, V, N, O[number]> {
    return call('concat', this, ...others);
  }
  /** Replaces every occurrence of plain text. */
  replace<S extends Operand, R extends Operand>(text: S, by: R): Binary<string, V, N, S | R> {
    return call('replace', this, text, by);
  }

  year(): Unary<number, V, N> {
    return call('year', this);
  }
  quarter(): Unary<number, V, N> {
    return call('quarter', this);
  }
  /** 1 for January. */
  month(): Unary<number, V, N> {
    return call('month', this);
  }
  /** The ISO 8601 week. */
  week(): Unary<number, V, N> {
    return call('week', this);
  }
  day(): Unary<number, V, N> {
    return call('day', this);
  }
  /** 0 for Sunday. */
  dayOfWeek(): Unary<number, V, N> {
    return call('dayOfWeek', this);
  }
  dayOfYear(): Unary<number, V, N> {
    return call('dayOfYear', this);
  }
  hour(): Unary<number, V, N> {
    return call('hour', this);
  }
  minute(): Unary<number, V, N> {
    return call('minute', this);
  }
  second(): Unary<number, V, N> {
    return call('second', this);
  }
  /** The start of the unit that holds this instant. Weeks start on Monday. */
  dateTrunc(unit: DateUnit): Unary<Date, V, N> {
    return call('dateTrunc', this, unit);
  }
  /** A whole number of units later. A day that the month lacks becomes its last. */
  dateAdd<O extends Operand>(amount: O, unit: DateUnit): Binary<Date, V, N, O> {
    return call('dateAdd', this, amount, unit);
  }
  /** How many boundaries of the unit lie between `earlier` and this instant, or whole weeks. */
  dateDiff<O extends Operand>(earlier: O, unit: DateUnit): Binary<number, V, N, O> {
    return call('dateDiff', this, earlier, unit);
  }

  sum(): Expr<Numeric<V> | UngroupedNull, N> {
    return aggregated('sum', this);
  }
  /** The rows where this is not null. `rowCount()` counts them all. */
  count(): Expr<number, N> {
    return aggregated('count', this);
  }
  avg(): Unary<number | UngroupedNull, V, N> {
    return aggregated('avg', this);
  }
  min(): Expr<V | UngroupedNull, N> {
    return aggregated('min', this);
  }
  max(): Expr<V | UngroupedNull, N> {
    return aggregated('max', this);
  }
  /** The sample variance: null for fewer than two values. */
  variance(): Expr<number | null, N> {
    return aggregated('variance', this);
  }
  /** The sample standard deviation: null for fewer than two values. */
  stddev(): Expr<number | null, N> {
    return aggregated('stddev', this);
  }

  /** The number of distinct values other than null. */
  countDistinct(): Expr<number, N> {
    return aggregated('countDistinct', this);
  }
  /** The middle value. Between two numbers or instants, it is halfway. */
  median(): Expr<V | UngroupedNull, N> {
    return aggregated('median', this);
  }
  /** The first value that `fraction` of the values do not exceed, unless told to interpolate. */
  quantile(fraction: number, options: QuantileOptions = {}): Expr<V | UngroupedNull, N> {
    return configured('quantile', { ...options, fraction }, this);
  }
  /** The value in place `k` from the bottom, counting repeats, or null if there are fewer. */
  kthSmallest(k: number): Expr<V | null, N> {
    return configured('kthSmallest', k, this);
  }
  /** The value in place `k` from the top, counting repeats, or null if there are fewer. */
  kthLargest(k: number): Expr<V | null, N> {
    return configured('kthLargest', k, this);
  }
  /** Over the rows where both the value and the weight are there. */
  weightedAvg<O extends Operand>(weight: O): Binary<number | UngroupedNull, V, N, O> {
    const counted = call('when', this.isNotNull(), weight, 0);
    return call('div', this.mul(weight).sum(), counted.sum());
  }

  /** In `deriveOver`: the value `offset` rows earlier, or `fallback` if the partition starts later. */
  lag<O extends Operand = null>(offset: number = 1, fallback?: O): Neighbour<V, N, O> {
    return neighbour('lag', this, offset, fallback);
  }
  /** In `deriveOver`: the value `offset` rows later, or `fallback` if the partition ends earlier. */
  lead<O extends Operand = null>(offset: number = 1, fallback?: O): Neighbour<V, N, O> {
    return neighbour('lead', this, offset, fallback);
  }

  asc(options: SortOptions = {}): SortKey<N> {
    return {
      by: this,
      descending: false,
      nullsFirst: options?.nulls === 'first',
      options: isRecord(options) ? { ...options } : options,
    };
  }
  desc(options: SortOptions = {}): SortKey<N> {
    return { ...this.asc(options), descending: true };
  }
}
