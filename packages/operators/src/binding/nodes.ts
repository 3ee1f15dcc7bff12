import {
  BOOLEAN,
  INT64,
  type Bound,
  type BoundCall,
  type BoundColumn,
  type BoundLiteral,
  type DataType,
  type NamedType,
  type Scalar,
} from '@ballpark/core';

export function callNode(name: string, args: readonly Bound[], type: DataType): BoundCall {
  return Object.freeze({ kind: 'call', name, args, type });
}

export function literalNode(value: Scalar, type: DataType): BoundLiteral {
  return Object.freeze({ kind: 'literal', value, type });
}

/**
 * An untyped null as a null of this type. A column stays in it, and so is still read: if its type was
 * inferred from a sample, only reading can show that it has values after all.
 */
export function typedNull(untyped: Bound, type: DataType): Bound {
  return untyped.kind === 'literal'
    ? literalNode(null, type)
    : callNode('typedNull', [untyped], type);
}

export function integerNode(value: number): BoundLiteral {
  return literalNode(value, INT64);
}

export function columnNode({ name, type }: NamedType): BoundColumn {
  return Object.freeze({ kind: 'column', name, type });
}

/** Joins conditions into one flat `and` or `or`. */
export function connect(name: 'and' | 'or', conditions: readonly Bound[]): Bound {
  const flat = conditions.flatMap((c) => (c.kind === 'call' && c.name === name ? c.args : [c]));
  if (flat.length === 0) return literalNode(name === 'and' ? 1 : 0, BOOLEAN);
  return flat.length === 1 ? flat[0] : callNode(name, flat, BOOLEAN);
}
