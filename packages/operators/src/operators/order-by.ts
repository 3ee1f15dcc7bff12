import {
  checkOptionNames,
  col,
  describeValue,
  invalidArgument,
  isRecord,
  type BoundSortKey,
  type Expression,
  type NamesOf,
  type SortKey,
} from '@ballpark/core';
import { bind, expressionNode, rowScope, type Scope } from '../binding/bind.js';
import { expectOrderable } from '../binding/coerce.js';
import { sortNode } from '../plan/sort-node.js';
import { extend, type RowOperator } from '../runtime/edf.js';

/** A column's name or an expression, to sort on in rising order, or a key from `asc()` or `desc()`. */
export type Ordering = string | Expression | SortKey;

export type OrderingNames<Key> = Key extends string
  ? Key
  : Key extends SortKey<infer Names>
    ? Names
    : NamesOf<Key>;

function checkSortOptions({ descending, options = {} }: SortKey): void {
  checkOptionNames(descending ? 'desc()' : 'asc()', options, ['nulls']);
  const { nulls = 'last' } = options;
  if (nulls !== 'first' && nulls !== 'last')
    throw invalidArgument(`nulls must be 'first' or 'last', not ${describeValue(nulls)}.`);
}

export function bindOrdering(key: Ordering, scope: Scope): BoundSortKey {
  const isSortKey = isRecord(key) && 'by' in key;
  if (isSortKey) checkSortOptions(key as SortKey);
  const { by, descending, nullsFirst } = isSortKey
    ? (key as SortKey)
    : { by: typeof key === 'string' ? col(key) : key, descending: false, nullsFirst: false };
  const expr = expectOrderable('orderBy()', bind(expressionNode('orderBy()', by), scope));
  return { expr, descending, nullsFirst };
}

/**
 * Sorts the rows of every state. Nulls come last, and strings go by their UTF-8 bytes.
 *
 * @example totals.pipe(orderBy(col('total').desc(), 'name'))
 * @see {@link limit}, with which only the top rows are held.
 */
export function orderBy<const Keys extends readonly Ordering[]>(
  ...keys: Keys
): RowOperator<OrderingNames<Keys[number]>> {
  const given = keys.flat() as Ordering[];
  return (source) =>
    extend(source, (input) => {
      const scope = rowScope('orderBy()', input.schema);
      const bound = given.map((key) => bindOrdering(key, scope));
      if (bound.length === 0) throw invalidArgument('orderBy() needs at least one key.');
      return sortNode(input, bound);
    });
}
