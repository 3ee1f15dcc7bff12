import type { Frame, Uncertainty } from '@ballpark/core';
import type { Forecast } from '../aggregates/estimators.js';
import type { GroupSample } from '../aggregates/group-sample.js';
import type { InputStatus } from '../runtime/stage.js';
import { replicateGrowth, sameGroupReplicates } from './estimated-groups.js';
import { growthErrors } from './growth-errors.js';
import { inheritedErrors, rerunsOf } from './inherited-errors.js';
import { withPooledErrors } from './pooled-errors.js';
import { samplingErrors, type ErrorModel, type SampledAggregate } from './sampling-errors.js';

export interface AggregateErrors {
  readonly model: ErrorModel | undefined;
  readonly uncertainty: Uncertainty | undefined;
}

export interface Evidence {
  readonly input: InputStatus;
  readonly sample: GroupSample;
  readonly forecast: Forecast;
  /** The input only ever gains rows, so it has no estimates of its own. */
  readonly isOverRows: boolean;
}

/** Picks how an aggregate's errors are found, by what is known about its input. */
export function errorsOf(
  aggregate: SampledAggregate,
  inferred: Frame,
  { input, sample, forecast, isOverRows }: Evidence,
): AggregateErrors {
  const known = input.uncertainty;
  if (!known) return { model: undefined, uncertainty: undefined };
  const { draws, replicate, isRowSample, buckets } = known;
  const method = aggregate.aggregation.isModelled ? 'growth' : 'sampling';
  const withGroups = (
    model: ErrorModel | undefined,
    own?: Uncertainty['replicate'],
  ): AggregateErrors => ({
    model,
    uncertainty: {
      method,
      buckets,
      isRowSample: false,
      replicate: own ?? (model && sameGroupReplicates(aggregate, inferred, model, forecast)),
    },
  });

  if (method === 'sampling' && draws) {
    const model = samplingErrors(aggregate, sample.history, draws);
    // A further aggregate pools the groups by itself.
    return { ...withGroups(model), model: withPooledErrors(model, aggregate, buckets) };
  }
  const growthError = {
    ofScale: forecast.scaleError,
    sampledRows: isRowSample ? sample.rows : undefined,
  };
  if (method === 'growth' && isOverRows)
    return withGroups(growthErrors(aggregate, growthError, undefined));
  if (!replicate) return withGroups(undefined);
  const rerunOf = rerunsOf(aggregate, replicate, input.growth.expansion);
  const inherited = inheritedErrors(aggregate, rerunOf);
  if (method === 'growth') return withGroups(growthErrors(aggregate, growthError, inherited));
  return withGroups(inherited, (index) => {
    const rerun = rerunOf(index);
    return rerun && { log: [rerun.rows.toBatch()], growth: replicateGrowth(forecast, index) };
  });
}
