import { describeValue, quote } from '../wording.js';
import { isNested, type DataType } from '../types/data-type.js';
import { typeName } from '../types/type-name.js';
import type { Scalar } from '../columns/column.js';
import { formatScalar } from '../values/format.js';
import type { Bound, BoundCall } from './nodes.js';

const MOST_ITEMS_SHOWN = 6;

export function describeName(name: string): string {
  return /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) ? name : quote(name);
}

export function describeScalar(value: Scalar, type: DataType): string {
  if (value === null) return 'null';
  if (type.kind === 'list') {
    const items = value as Scalar[];
    const shown = items.slice(0, MOST_ITEMS_SHOWN).map((item) => describeScalar(item, type.item));
    return `[${shown.join(', ')}${items.length > shown.length ? ', …' : ''}]`;
  }
  if (isNested(type)) return `a ${type.kind}`;
  const text = formatScalar(value, type);
  if (type.kind !== 'string' && type.kind !== 'binary') return text;
  return `'${describeValue(text).slice(1, -1)}'`;
}

/** An expression for people to read, without the conversions that nobody asked for. */
export function describeExpr(expr: Bound): string {
  if (expr.kind === 'column') return describeName(expr.name);
  if (expr.kind === 'literal') return describeScalar(expr.value, expr.type);
  if (expr.name === 'coerce') return describeExpr(expr.args[0]);
  const target = /cast$/i.test(expr.name) ? ` as ${typeName(expr.type)}` : '';
  return `${expr.name}(${expr.args.map(describeExpr).join(', ')}${target})`;
}

/** The same for a call of an aggregate or a window function. */
export function describeCall({ name, args }: Pick<BoundCall, 'name' | 'args'>): string {
  return `${name}(${args.map(describeExpr).join(', ')})`;
}
