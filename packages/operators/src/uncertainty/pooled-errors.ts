import { rowRange } from '@ballpark/core';
import { addError, OTHER_ERRORS, REPLICATES } from '@ballpark/inference';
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
      ofPool(output).forEach((value, cell) => {
        const estimate = estimates[Math.floor(cell / REPLICATES)];
        if (!Number.isNaN(value - estimate))
          [deviations, sizes] = [deviations + (value - estimate) ** 2, sizes + estimate ** 2];
      });
      const share = Math.sqrt(deviations / sizes / buckets) || 0;
      groups.rows.forEach((group, i) =>
        addError(
          values.subarray(i * REPLICATES, (i + 1) * REPLICATES),
          share * estimates[group],
          OTHER_ERRORS.scale,
        ),
      );
      return values;
    };
  };
}
