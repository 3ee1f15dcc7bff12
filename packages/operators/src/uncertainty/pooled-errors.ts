import { rowRange } from '@ballpark/core';
import { OTHER_ERRORS, withErrors } from '@ballpark/inference';
import { numbersIn } from '../aggregates/aggregate-function.js';
import { AGGREGATE_FUNCTIONS } from '../aggregates/functions.js';
import { selectionOf } from './history.js';
import type { ErrorModel, SampledAggregate } from './sampling-errors.js';

// With this few partitions, those of one group may agree by chance, where most groups' do not.
const MOST_BUCKETS_TO_POOL = 4;
const GROUPS_POOLED = 128;

/** Adds to each total a part of the relative error that totals have across groups. */
export function withPooledErrors(
  model: ErrorModel,
  { merged, estimateOf }: SampledAggregate,
  buckets: number,
): ErrorModel {
  if (buckets > MOST_BUCKETS_TO_POOL || merged.length < 2) return model;
  return (groups) => {
    const [own, ofPool] = [
      groups,
      selectionOf(rowRange(0, Math.min(merged.length, GROUPS_POOLED)), merged.length),
    ].map(model);
    return (output) => {
      const values = own(output);
      if (!AGGREGATE_FUNCTIONS[output.call.name].isTotal) return values;
      const estimates = numbersIn(estimateOf(output.name));
      let [deviations, sizes] = [0, 0];
      for (const pooled of ofPool(output)) {
        pooled.forEach((value, group) => {
          if (Number.isNaN(value - estimates[group])) return;
          deviations += (value - estimates[group]) ** 2;
          sizes += estimates[group] ** 2;
        });
      }
      const share = Math.sqrt(deviations / sizes / buckets) || 0;
      const errors = new Float64Array(groups.rows).map((group) => share * estimates[group]);
      return withErrors(values, errors, OTHER_ERRORS.scale);
    };
  };
}
