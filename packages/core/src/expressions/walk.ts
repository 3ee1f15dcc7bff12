import { typeName } from '../types/type-name.js';
import type { Scalar } from '../columns/column.js';
import type { Bound } from './nodes.js';

/** Remembers a function's result for each node, so that walks of a deep tree stay linear. */
export function perNode<Node extends object, Result>(
  compute: (node: Node) => Result,
): (node: Node) => Result {
  const results = new WeakMap<Node, Result>();
  return (node) => {
    const known = results.get(node);
    if (known !== undefined || results.has(node)) return known as Result;
    const result = compute(node);
    results.set(node, result);
    return result;
  };
}

/** The same for expressions, whose leaves are quicker to compute than to look up. */
export function perCall<Result>(compute: (expr: Bound) => Result): (expr: Bound) => Result {
  const remembered = perNode(compute);
  return (expr) => (expr.kind === 'call' ? remembered : compute)(expr);
}

export const columnsOf: (expr: Bound) => readonly string[] = perCall((expr) => {
  if (expr.kind === 'call') return [...new Set(expr.args.flatMap(columnsOf))];
  return expr.kind === 'column' ? [expr.name] : [];
});

export const sizeOf: (expr: Bound) => number = perCall((expr) =>
  expr.kind === 'call' ? expr.args.reduce((size, arg) => size + sizeOf(arg), 1) : 1,
);

/** Text that two expressions share only if they compute the same thing. */
export const identityOf: (expr: Bound) => string = perNode((expr) => {
  if (expr.kind === 'column') return JSON.stringify(expr.name);
  const body =
    expr.kind === 'call'
      ? `${expr.name}(${expr.args.map(identityOf).join()})`
      : scalarIdentity(expr.value);
  return `${body}:${typeName(expr.type)}`;
});

function scalarIdentity(value: Scalar): string {
  if (Array.isArray(value)) return `[${value.map(scalarIdentity).join()}]`;
  return Object.is(value, -0) ? '-0' : `<${String(value)}>`;
}

export function replaceColumns(expr: Bound, replacement: (name: string) => Bound): Bound {
  if (expr.kind === 'column') return replacement(expr.name);
  if (expr.kind === 'literal') return expr;
  return { ...expr, args: expr.args.map((arg) => replaceColumns(arg, replacement)) };
}

/** The conditions that must all hold for this one to. */
export function conjunctsOf(expr: Bound): Bound[] {
  return expr.kind === 'call' && expr.name === 'and' ? expr.args.flatMap(conjunctsOf) : [expr];
}
