import type { AggregateFunction } from './aggregate-function.js';
import { arithmeticAggregates } from './arithmetic-aggregates.js';
import { countDistinct } from './count-distinct.js';
import { custom } from './custom.js';
import { orderStatistics } from './order-statistics.js';

export const AGGREGATE_FUNCTIONS: Readonly<Record<string, AggregateFunction>> = {
  ...arithmeticAggregates,
  ...orderStatistics,
  countDistinct,
  custom,
};
