import type { AggregateFunction } from './aggregate-function.js';
import { arithmeticAggregates } from './arithmetic-aggregates.js';
import { countDistinct } from './count-distinct.js';
import { covariance } from './covariance.js';
import { custom } from './custom.js';
import { distinctAggregates } from './distinct-aggregates.js';
import { orderStatistics } from './order-statistics.js';
import { rankedAggregates } from './ranked.js';

export const AGGREGATE_FUNCTIONS: Readonly<Record<string, AggregateFunction>> = {
  ...arithmeticAggregates,
  ...orderStatistics,
  ...distinctAggregates,
  ...rankedAggregates,
  countDistinct,
  covariance,
  custom,
};
