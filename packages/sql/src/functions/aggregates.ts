import type { Bound } from '@ballpark/core';
import type { Compute, SqlAggregate, SqlAggregateCall } from './aggregate-definition.js';
import { byName, checkCount, unsupported } from './definition.js';

function plain(engineName: string): SqlAggregate {
  return ({ name, args, isDistinct }, compute) => {
    checkCount(name, args, 1);
    if (isDistinct) throw unsupported(`${name}(DISTINCT …) is not supported.`);
    return compute(engineName, args);
  };
}

const AGGREGATES = byName<SqlAggregate>({
  count: ({ name, args, isDistinct }, compute) => {
    checkCount(name, args, 0, 1);
    if (args.length === 0) return compute('rowCount', []);
    return compute(isDistinct ? 'countDistinct' : 'count', args);
  },
  sum: plain('sum'),
  'avg mean': plain('avg'),
  min: plain('min'),
  max: plain('max'),
  median: plain('median'),
  'stddev stddev_samp': plain('stddev'),
  'variance var_samp': plain('variance'),
});

export function isAggregate(name: string): boolean {
  return AGGREGATES.has(name);
}

export function bindAggregate(call: SqlAggregateCall, compute: Compute): Bound {
  const bind = AGGREGATES.get(call.name);
  if (!bind) throw unsupported(`The aggregate ${call.name}() is not supported.`);
  return bind(call, compute);
}
