import { INT64, type Bound } from '@ballpark/core';
import { A_CONDITION, call, castNode, rankedNode } from '@ballpark/operators';
import {
  argumentsOf,
  keyWithinGroup,
  ofAllRows,
  refuseDistinct,
  type Compute,
  type SqlAggregate,
} from './aggregate-definition.js';
import { MICROS_PER_DAY, scaled } from './building.js';
import { checkCount, type Table } from './definition.js';
import { eachPart, intervalNode, isInterval, lengthOf, partsOf } from './interval-values.js';
import { DAYS_PER_MONTH } from './intervals.js';
import { A_SUMMAND, AN_ORDERABLE, ANYTHING } from './parameters.js';

const count: SqlAggregate = (aggregate, compute) => {
  const args = argumentsOf(aggregate, [aggregate.isDistinct ? AN_ORDERABLE : ANYTHING], 0);
  if (args.length === 0) return compute('rowCount', []);
  return compute(aggregate.isDistinct ? 'countDistinct' : 'count', args);
};

function arithmetic(engineName: string): SqlAggregate {
  return (aggregate, compute) =>
    compute(
      aggregate.isDistinct ? `${engineName}Distinct` : engineName,
      argumentsOf(aggregate, [A_SUMMAND]),
    );
}

/** What does not divide evenly is carried from months into days, and from days into the rest. */
function averageInterval([interval]: readonly Bound[], compute: Compute): Bound {
  const parts = partsOf(interval);
  const totals = eachPart((part) => compute('sum', [parts[part]]));
  const rows = compute('count', [parts.micros]);
  const carried = (total: Bound, size: number): Bound => scaled(call('mod', total, rows), size);
  const days = call('add', totals.days, carried(totals.months, DAYS_PER_MONTH));
  const micros = call('add', totals.micros, carried(days, MICROS_PER_DAY));
  const shares = { ...totals, days, micros };
  return intervalNode(eachPart((part) => castNode(call('wholeDiv', shares[part], rows), INT64)));
}

function extremeInterval(descending: boolean): SqlAggregate {
  return ofAllRows([ANYTHING], ([interval], compute) => {
    const parts = partsOf(interval);
    // Intervals of one length may differ in their parts, which must all come from one of them.
    const keys = [lengthOf(interval), parts.months, parts.days].map((expr) => ({
      expr,
      descending,
      nullsFirst: false,
    }));
    const first = (part: Bound): Bound => compute('firstRanked', [rankedNode(part, keys)], INT64);
    return intervalNode(eachPart((part) => first(parts[part])));
  });
}

function orOfIntervals(usual: SqlAggregate, ofIntervals: SqlAggregate): SqlAggregate {
  return (aggregate, compute) =>
    (aggregate.args.some(isInterval) ? ofIntervals : usual)(aggregate, compute);
}

/** An aggregate to which repeated values make no difference, so that DISTINCT does not either. */
function ofValues(engineName: string, wanted = AN_ORDERABLE): SqlAggregate {
  return (aggregate, compute) => compute(engineName, argumentsOf(aggregate, [wanted]));
}

const mode: SqlAggregate = (aggregate, compute) => {
  refuseDistinct(aggregate);
  if (!aggregate.isWithinGroup) return compute('mode', argumentsOf(aggregate, [AN_ORDERABLE]));
  checkCount('mode', aggregate.args, 0);
  return compute('mode', [keyWithinGroup(aggregate).expr]);
};

export const plainAggregates: Table<SqlAggregate> = {
  count,
  approx_count_distinct: ofValues('countDistinct'),
  'count_if countif': ofAllRows([A_CONDITION], (args, compute) => compute('sum', args)),
  sum: arithmetic('sum'),
  'avg mean': orOfIntervals(arithmetic('avg'), ofAllRows([ANYTHING], averageInterval)),
  min: orOfIntervals(ofValues('min'), extremeInterval(false)),
  max: orOfIntervals(ofValues('max'), extremeInterval(true)),
  'bool_and every': ofValues('min', A_CONDITION),
  bool_or: ofValues('max', A_CONDITION),
  mode,
};
