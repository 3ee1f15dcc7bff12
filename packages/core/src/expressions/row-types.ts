// How row types flow through a query. An expression is written before its row type is known, so its
// value type holds markers, which `Resolve` replaces once an operator meets its input.

import type { Observable } from 'rxjs';
import type { TypeName } from '../types/type-name.js';
import type { ExprNode } from './nodes.js';

/** The row type of a source that was not given one. */
export type AnyRow = Record<string, unknown>;

export type Literal = number | bigint | string | boolean | Date | Uint8Array | null;

/** What operators need of an expression: its value type and the columns that it names. */
export interface Expression<Value = unknown, Names extends string = string> {
  /** @internal */
  readonly node: ExprNode;
  /** Exists for the compiler only. */
  readonly $types: { readonly value: Value; readonly names: Names };
}

/** An expression, or a plain value. A string is a value here, never a column's name. */
export type Operand = Expression | Literal;

/** Stands for the type of a column, less null. */
export interface ColumnValue<Name> {
  readonly $valueOf: Name;
}

/** Stands for null if the column can be null. */
export interface ColumnNull<Name> {
  readonly $nullOf: Name;
}

/** Stands for `bigint` if the column is declared to hold one. */
export interface ColumnBigInt<Name> {
  readonly $bigIntOf: Name;
}

/** Stands for null in an aggregate without groups, whose input may be empty. */
export interface UngroupedNull {
  readonly $ungrouped: true;
}

/** Stands for a member of a struct. */
export interface MemberValue<Struct, Name> {
  readonly $struct: Struct;
  readonly $member: Name;
}

type Widen<T> = T extends number
  ? number
  : T extends string
    ? string
    : T extends boolean
      ? boolean
      : T extends bigint
        ? bigint
        : T;

export type ValueOf<O> = O extends Expression<infer Value> ? Value : Widen<O>;
export type NamesOf<O> = O extends Expression<unknown, infer Names> ? Names : never;

export type Nulls<Value> = unknown extends Value
  ? null
  : Extract<Value, null | ColumnNull<unknown> | UngroupedNull>;
export type NotNull<Value> = Exclude<Value, Nulls<Value>>;

type BigInts<Value> =
  Value extends ColumnValue<infer Name>
    ? ColumnBigInt<Name>
    : Extract<Value, bigint | ColumnBigInt<unknown>>;

/** The result of arithmetic on values of this type. */
export type Numeric<Value> = number | BigInts<Value> | Nulls<Value>;

export type CastValue<Name extends TypeName> = Name extends 'boolean'
  ? boolean
  : Name extends 'date' | `timestamp${string}`
    ? Date
    : Name extends 'string' | `time${string}`
      ? string
      : Name extends 'binary'
        ? Uint8Array
        : number;

type Member<Row, Name> = Name extends keyof Row ? Row[Name] : unknown;
type Present<T> = unknown extends T ? unknown : NonNullable<T>;

export type Resolve<Value, Row, Ungrouped = never> =
  Value extends ColumnValue<infer Name>
    ? Present<Member<Row, Name>>
    : Value extends ColumnNull<infer Name>
      ? [Member<Row, Name>] extends [NonNullable<unknown>]
        ? never
        : null
      : Value extends ColumnBigInt<infer Name>
        ? Extract<Member<Row, Name>, bigint>
        : Value extends UngroupedNull
          ? Ungrouped
          : Value extends MemberValue<infer Struct, infer Name>
            ? Member<NonNullable<Resolve<Struct, Row>>, Name>
            : Value;

/** Flattens an intersection, so that editors show the row itself. */
export type Flat<Row> = { [Name in keyof Row]: Row[Name] } & {};

export type OutputRow<Outputs, Row, Ungrouped = never> = {
  -readonly [Name in keyof Outputs]: Resolve<ValueOf<Outputs[Name]>, Row, Ungrouped>;
};

type IsUnion<Each, All = Each> = Each extends unknown
  ? [All] extends [Each]
    ? false
    : true
  : never;

type Picked<Row, Names extends string> = {
  [Name in Names]: Resolve<ColumnValue<Name> | ColumnNull<Name>, Row>;
};

/** The column of one name. If the name is one of several, each of them may be absent. */
export type PickedRow<Row, Name extends string> =
  true extends IsUnion<Name> ? Partial<Picked<Row, Name>> : Picked<Row, Name>;

/** Named for the compiler's message. A generic row meets it if its constraint has the columns. */
type UnknownColumn<Names extends string> = Observable<{ rows(): Record<Names, unknown>[] }>;

/** Nothing if the row has every name, or is untyped; otherwise a demand for the missing column. */
export type HasColumns<Row, Names extends string> = string extends Names
  ? unknown
  : [keyof Row] extends [never]
    ? unknown
    : [Names] extends [keyof Row]
      ? unknown
      : UnknownColumn<Exclude<Names, keyof Row>>;
