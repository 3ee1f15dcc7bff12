import { suggest, type Bound } from '@ballpark/core';
import type { Compute, SqlAggregateCall } from './aggregate-definition.js';
import { byName, unsupported } from './definition.js';
import { orderedAggregates } from './ordered-aggregates.js';
import { plainAggregates } from './plain-aggregates.js';
import { quantiles } from './quantiles.js';
import { statistics } from './statistics.js';

export const AGGREGATES = byName(orderedAggregates, plainAggregates, quantiles, statistics);

export function isAggregate(name: string): boolean {
  return AGGREGATES.has(name);
}

export function bindAggregate(call: SqlAggregateCall, compute: Compute): Bound {
  const bind = AGGREGATES.get(call.name);
  if (bind) return bind(call, compute);
  const hint = suggest(call.name, [...AGGREGATES.keys()]);
  throw unsupported(`The aggregate ${call.name}() is not supported.${hint}`);
}
