import {
  copyColumn,
  slice,
  type Growth,
  type PartialBatch,
  type Variant,
  type Frame,
} from '@ballpark/core';
import type { Sink } from '../runtime/stage.js';
import { EXACT_SCALING, inferRows, type Aggregation } from './aggregation.js';
import type { Estimator } from './estimators.js';
import { GroupSample, weightedGroups } from './group-sample.js';

/** A sample for each stratum, since their weights change from one state to the next. */
class Strata {
  readonly #samples = new Map<string, GroupSample>();

  constructor(private readonly aggregation: Aggregation) {}

  of(stratum = ''): GroupSample {
    const sample = this.#samples.get(stratum) ?? new GroupSample(this.aggregation.partial);
    this.#samples.set(stratum, sample);
    return sample;
  }

  /** All strata as one, in which each row stands for the returned number of rows. */
  pooled({ strata, expansion }: Growth): [GroupSample, expansion: number] {
    const names = [...this.#samples.keys()].sort();
    const expansionOf = (name: string): number => strata?.get(name) ?? expansion;
    if (names.length <= 1) return [this.of(names[0]), expansionOf(names[0])];
    const { partial } = this.aggregation;
    const pooled = new GroupSample(partial);
    const most = Math.max(...names.map(expansionOf));
    for (const name of names)
      pooled.addGroups(
        weightedGroups(this.of(name).merger.read(), partial, expansionOf(name) / most),
      );
    return [pooled, most];
  }
}

/** The degree of what is being summed. One factor must serve all totals, so the highest decides. */
function summedDegree({ outputs }: Aggregation): number {
  return Math.max(0, ...outputs.map(({ call }) => (call.name === 'sum' && call.inputDegree) || 0));
}

/** Merges partial aggregates, and infers the rows when it is read. If `isRaw`, that is left for later. */
export function inferringSink(
  aggregation: Aggregation,
  estimator: Estimator,
  isRaw: boolean,
): Sink {
  const strata = new Strata(aggregation);
  return {
    add: (partial) => strata.of(partial.origin?.stratum).add(partial),
    observe: (progress) =>
      estimator.observe(progress, { rows: strata.of().rows, groups: strata.of().merger.size }),
    read: (input) => {
      const [sample, expansion] = strata.pooled(input.growth);
      const groups = sample.merger.read();
      const status = { ...input, growth: { ...input.growth, expansion } };
      const { scale, growth } = estimator.forecast(status, sample.describe(groups));
      const inferred = inferRows(aggregation, groups, {
        scale,
        inflation: input.growth.inflation,
        isFinal: input.isFinal,
      });
      if (!isRaw || input.isFinal) return { log: [inferred.toBatch()], growth };
      const raw = inferRows(aggregation, groups, { ...EXACT_SCALING, isFinal: false });
      const variant = (_: Variant): Frame => inferred;
      const pendingScale = scale / input.growth.inflation ** summedDegree(aggregation);
      return {
        log: [{ ...raw.toBatch(), variant }],
        growth: { ...growth, inflation: growth.inflation / pendingScale, pendingScale },
      };
    },
  };
}

/** Groups without aggregates never change, so each new one is appended. */
export function distinctSink(aggregation: Aggregation, estimator: Estimator): Sink {
  const sample = new GroupSample(aggregation.partial);
  const log: PartialBatch[] = [];
  let logged = 0;
  return {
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
      return {
        log,
        growth: { ...estimator.forecast(input, sample.describe(groups)).growth, inflation: 1 },
      };
    },
  };
}
