import {
  BallparkError,
  perCall,
  describeValue,
  Expr,
  findField,
  Frame,
  invalidArgument,
  NULL,
  scalarAt,
  type AggregateExprNode,
  type Bound,
  type ExprNode,
  type Schema,
  type WindowExprNode,
} from '@ballpark/core';
import { evaluate, EXACT } from '../codegen/expression-loop.js';
import { bindCall } from '../functions/registry.js';
import { bindLiteral } from './literals.js';
import { columnNode, literalNode } from './nodes.js';

/** Gives meaning to the parts of an expression that refer to rows. */
export interface Scope {
  column(name: string): Bound;
  aggregate(node: AggregateExprNode): Bound;
  window?(node: WindowExprNode): Bound;
}

/** The scope of an expression over one row at a time. */
export function rowScope(owner: string, schema: Schema): Scope {
  return {
    // Only an empty array of rows has no columns, and any name may be one of its own.
    column: (name) =>
      schema.length === 0 ? literalNode(null, NULL) : columnNode(findField(schema, name)),
    aggregate: ({ name }) => {
      throw invalidArgument(
        `${name}() cannot be used inside ${owner}. Compute it in an earlier aggregate().`,
      );
    },
  };
}

/** Checks an expression's names and types, and computes its constant parts. */
export function bind(node: ExprNode, scope: Scope): Bound {
  switch (node.kind) {
    case 'column':
      if (typeof node.name === 'string') return scope.column(node.name);
      throw invalidArgument(`A column's name is a string, not ${describeValue(node.name)}.`);
    case 'literal':
      return bindLiteral(node.value);
    case 'aggregate':
      return scope.aggregate(node);
    case 'window':
      if (scope.window) return scope.window(node);
      throw invalidArgument(
        `${node.name}() can only be used in an output of deriveOver(), and not inside an aggregate ` +
          'or another window function. Compute it in an earlier deriveOver().',
      );
    case 'call':
      return call(node.name, ...node.args.map((arg) => bind(arg, scope)));
  }
}

/** A checked call of a function, or its value if the arguments are constant. */
export function call(name: string, ...args: readonly Bound[]): Bound {
  return foldConstant(bindCall(name, args));
}

const ONE_ROW = new Frame(1, new Map());

// A call without arguments is a placeholder, such as a subquery has for a column of its outer query.
const isConstant: (expr: Bound) => boolean = perCall((expr) =>
  expr.kind === 'call'
    ? expr.args.length > 0 && expr.args.every(isConstant)
    : expr.kind === 'literal',
);

export function foldConstant(expr: Bound): Bound {
  if (expr.kind !== 'call' || !isConstant(expr)) return expr;
  try {
    const value = scalarAt(evaluate(ONE_ROW, expr, EXACT), 0);
    // A view would take its whole buffer along to each task.
    return literalNode(ArrayBuffer.isView(value) ? value.slice() : value, expr.type);
  } catch (error) {
    // It may lie in a branch that no row takes, so let the rows decide.
    if (error instanceof BallparkError && error.code === 'INVALID_VALUE') return expr;
    throw error;
  }
}

/** The node of an argument that must be an expression. */
export function expressionNode(owner: string, expression: unknown): ExprNode {
  if (expression instanceof Expr) return expression.node;
  throw invalidArgument(
    `${owner} needs an expression such as col('x').gt(0), not ${describeValue(expression)}.`,
  );
}
