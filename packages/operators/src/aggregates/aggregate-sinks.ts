import { copyColumn, slice, type PartialBatch } from '@ballpark/core';
import type { Sink } from '../runtime/stage.js';
import { errorsOf } from '../uncertainty/aggregate-errors.js';
import { groupVariants, replicateGrowth } from '../uncertainty/estimated-groups.js';
import { historyBytesUnder } from '../uncertainty/history.js';
import { EXACT_SCALING, inferRows, type Aggregation } from './aggregation.js';
import type { Estimator } from './estimators.js';
import type { MergedGroups } from './group-merger.js';
import { GroupSample } from './group-sample.js';
import { Strata } from './strata.js';

export interface InferenceSettings {
  /** The rows are those so far, and inference is left for later. */
  readonly isRaw: boolean;
  /** The input only ever gains rows. */
  readonly isOverRows: boolean;
  /** The input will gain rows unlike any so far. */
  readonly isErrorUnknown: boolean;
  readonly memoryLimit: number;
}

/** The degree of what is being summed. One factor must serve all totals, so the highest decides. */
function summedDegree({ outputs }: Aggregation): number {
  return Math.max(0, ...outputs.map(({ call }) => (call.name === 'sum' && call.inputDegree) || 0));
}

/** Merges partial aggregates, and infers the rows when it is read. */
export function inferringSink(
  aggregation: Aggregation,
  estimator: Estimator,
  { isRaw, isOverRows, isErrorUnknown, memoryLimit }: InferenceSettings,
): Sink {
  const strata = new Strata(aggregation, historyBytesUnder(memoryLimit));
  /** The latest estimate keeps these for its intervals. */
  let behindEstimate: MergedGroups | undefined;
  return {
    countInto: (tally) => tally.add(strata, behindEstimate),
    add: (partial) => strata.add(partial),
    observe: (progress) =>
      estimator.observe(progress, { rows: strata.of().rows, groups: strata.of().merger.size }),
    read: (given) => {
      const [sample, expansion] = strata.pooled(given.growth);
      const merged = sample.merger.read();
      behindEstimate = given.isFinal ? undefined : merged;
      const input = { ...given, growth: { ...given.growth, expansion } };
      const forecast = estimator.forecast(input, sample.describe(merged));
      const { scale, growth } = forecast;
      const scaling = { scale, inflation: input.growth.inflation, isFinal: input.isFinal };
      const inferred = inferRows(aggregation, merged, scaling);
      if (input.isFinal) return { log: [inferred.toBatch()], growth };

      const aggregate = {
        aggregation,
        merged,
        scaling,
        estimateOf: (name: string) => inferred.column(name),
      };
      const { model, uncertainty } = errorsOf(aggregate, inferred, {
        input: isErrorUnknown ? { ...input, uncertainty: undefined } : input,
        sample,
        forecast,
        isOverRows,
      });
      const variant = groupVariants(aggregate, inferred, model);
      if (!isRaw) return { log: [{ ...inferred.toBatch(), variant }], growth, uncertainty };
      const pendingScale = scale / input.growth.inflation ** summedDegree(aggregation);
      const raw = inferRows(aggregation, merged, { ...EXACT_SCALING, isFinal: false });
      return {
        log: [{ ...raw.toBatch(), variant }],
        growth: { ...growth, inflation: growth.inflation / pendingScale, pendingScale },
        uncertainty: uncertainty && { ...uncertainty, replicate: undefined },
      };
    },
  };
}

/** Groups without aggregates never change, so each new one is appended. */
export function distinctSink(aggregation: Aggregation, estimator: Estimator): Sink {
  const sample = new GroupSample(aggregation.partial, 0);
  const log: PartialBatch[] = [];
  let logged = 0;
  return {
    countInto: (tally) => tally.add(sample),
    add: (partial) => sample.add(partial),
    observe: (progress) =>
      estimator.observe(progress, { rows: sample.rows, groups: sample.merger.size }),
    read: (input) => {
      const groups = sample.merger.read();
      const added = aggregation.keyNames.map(
        (name, i) => [name, copyColumn(slice(groups.keys[i], logged, groups.length))] as const,
      );
      if (groups.length > logged)
        log.push({ length: groups.length - logged, columns: new Map(added) });
      logged = groups.length;
      const forecast = estimator.forecast(input, sample.describe(groups));
      const { length } = log;
      const uncertainty = input.uncertainty && {
        ...input.uncertainty,
        isRowSample: false,
        draws: undefined,
        replicate: (index: number) => ({
          log: log.slice(0, length),
          growth: { ...replicateGrowth(forecast, index), inflation: 1 },
        }),
      };
      return { log, growth: { ...forecast.growth, inflation: 1 }, uncertainty };
    },
  };
}
