import type { Scalar } from '../columns/column.js';
import type { DataType } from '../types/data-type.js';

/** An expression as the user wrote it, before it has met a schema. */
export type ExprNode =
  | { readonly kind: 'column'; readonly name: string }
  | { readonly kind: 'literal'; readonly value: unknown }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly ExprNode[] }
  | AggregateExprNode
  | WindowExprNode;

export interface AggregateExprNode {
  readonly kind: 'aggregate';
  readonly name: string;
  readonly args: readonly ExprNode[];
  /** What configures the aggregate, such as a quantile's fraction. */
  readonly settings?: unknown;
}

/** A function that has a meaning only over a window, such as a rank. */
export interface WindowExprNode extends Omit<AggregateExprNode, 'kind'> {
  readonly kind: 'window';
}

export interface BoundColumn {
  readonly kind: 'column';
  readonly name: string;
  readonly type: DataType;
}

export interface BoundLiteral {
  readonly kind: 'literal';
  readonly value: Scalar;
  readonly type: DataType;
}

export interface BoundCall {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Bound[];
  readonly type: DataType;
}

/** A checked expression, with a type on every node and every conversion spelt out. */
export type Bound = BoundColumn | BoundLiteral | BoundCall;

export interface NamedBound {
  readonly name: string;
  readonly expr: Bound;
}

export interface BoundSortKey {
  readonly expr: Bound;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}
