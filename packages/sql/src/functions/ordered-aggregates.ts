// Aggregates that depend on the order of rows. Rows have none of their own here, so those that the
// sort keys leave tied are taken in the order of their values.

import { identityOf, STRING, type Bound, type BoundSortKey } from '@ballpark/core';
import {
  A_STRING,
  bindLiteral,
  callNode,
  castNode,
  expectOrderable,
  rankedNode,
} from '@ballpark/operators';
import {
  argumentsOf,
  type Compute,
  type SqlAggregate,
  type SqlAggregateCall,
} from './aggregate-definition.js';
import { wherePresent } from './building.js';
import { unsupported, type Table } from './definition.js';
import { AN_ORDERABLE } from './parameters.js';

function keysOf({ name, orderBy }: SqlAggregateCall): readonly BoundSortKey[] {
  for (const { expr } of orderBy) expectOrderable(`The ORDER BY of ${name}()`, expr);
  return orderBy;
}

function reversed({ expr, descending, nullsFirst }: BoundSortKey): BoundSortKey {
  return { expr, descending: !descending, nullsFirst: !nullsFirst };
}

/** The first value by some keys, among the rows in which nothing that is `needed` is null. */
function firstBy(
  value: Bound,
  keys: readonly BoundSortKey[],
  needed: readonly Bound[],
  compute: Compute,
): Bound {
  return compute('firstRanked', [wherePresent(rankedNode(value, keys), ...needed)], value.type);
}

function atExtreme(descending: boolean): SqlAggregate {
  return (aggregate, compute) => {
    const [value, expr] = argumentsOf(aggregate, [AN_ORDERABLE, AN_ORDERABLE]);
    const keys = [{ expr, descending, nullsFirst: false }, ...keysOf(aggregate)];
    return firstBy(value, keys, [value, expr], compute);
  };
}

function atEnd(isLast: boolean): SqlAggregate {
  return (aggregate, compute) => {
    const [[value], keys] = [argumentsOf(aggregate, [AN_ORDERABLE]), keysOf(aggregate)];
    if (keys.length > 0) return firstBy(value, isLast ? keys.map(reversed) : keys, [], compute);
    throw unsupported(
      `${aggregate.name}() needs an ORDER BY, since rows are read in random order. ` +
        'any_value() needs none.',
    );
  };
}

const anyValue: SqlAggregate = (aggregate, compute) => {
  const [value] = argumentsOf(aggregate, [AN_ORDERABLE]);
  return firstBy(value, keysOf(aggregate), [value], compute);
};

function listed(
  aggregate: SqlAggregateCall,
  value: Bound,
  needed: readonly Bound[],
  compute: Compute,
): Bound {
  const { name, isDistinct, args, orderBy } = aggregate;
  if (isDistinct && orderBy.some(({ expr }) => identityOf(expr) !== identityOf(args[0]))) {
    throw unsupported(`${name}() with DISTINCT can be ordered only by its own values.`);
  }
  const ranked = wherePresent(rankedNode(value, keysOf(aggregate)), ...needed);
  return compute(isDistinct ? 'listRankedDistinct' : 'listRanked', [ranked], value.type);
}

const list: SqlAggregate = (aggregate, compute) =>
  listed(aggregate, argumentsOf(aggregate, [AN_ORDERABLE])[0], [], compute);

/** `listagg` has its order WITHIN GROUP, which means the same here. */
const joined: SqlAggregate = (aggregate, compute) => {
  const plain = { ...aggregate, isWithinGroup: false };
  const [value, separator = bindLiteral(',')] = argumentsOf(plain, [AN_ORDERABLE, A_STRING], 1);
  if (separator.kind !== 'literal') {
    throw unsupported(`${aggregate.name}() needs a constant separator.`);
  }
  const texts = listed(aggregate, castNode(value, STRING), [value], compute);
  return callNode('joinItems', [texts, separator], STRING);
};

export const orderedAggregates: Table<SqlAggregate> = {
  'arg_min argmin min_by': atExtreme(false),
  'arg_max argmax max_by': atExtreme(true),
  first: atEnd(false),
  last: atEnd(true),
  any_value: anyValue,
  'list array_agg': list,
  'string_agg listagg group_concat': joined,
};
