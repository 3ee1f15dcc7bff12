import type { Growth } from '@ballpark/core';
import { PowerFit, unseenGroups, type Sightings } from '@ballpark/inference';
import type { InputStatus } from '../runtime/stage.js';

/** What an aggregate has seen of its input. */
export interface Sample {
  readonly rows: number;
  readonly groups: number;
  /** How often groups have come up, and in how many draws: partitions, or else rows. */
  sightings(): {
    readonly counts: Sightings;
    readonly units: number;
    readonly arePartitions: boolean;
  };
}

export interface Forecast {
  /** How many rows of its group each row stands for. */
  readonly scale: number;
  /** The growth of the aggregate's own rows. */
  readonly growth: Growth;
}

/** Foretells how an aggregate's groups will grow in size and in number. It lasts for a whole run. */
export interface Estimator {
  observe(progress: number, sample: Pick<Sample, 'rows' | 'groups'>): void;
  forecast(input: InputStatus, sample: Sample): Forecast;
}

// With fewer groups for each partition, it may be chance that none has come back.
const LEAST_GROUPS_PER_PARTITION = 8;

/** Each group lies in one partition, but for those that straddle two. */
function looksClustered({
  counts,
  units,
  arePartitions,
}: ReturnType<Sample['sightings']>): boolean {
  return (
    arePartitions &&
    counts.most <= 2 &&
    counts.twice < units &&
    counts.groups >= LEAST_GROUPS_PER_PARTITION * units
  );
}

/**
 * Takes the input as a random sample. Each total is scaled by the whole expansion, which is unbiased
 * for a given group, and so it also stands for the groups that have not come up yet.
 */
export function samplingEstimator(): Estimator {
  return {
    observe: () => undefined,
    forecast: ({ growth: { expansion, samples } }, sample) => {
      if (expansion <= 1 || sample.groups === 0)
        return { scale: expansion, growth: { expansion: 1, inflation: 1, samples } };
      const sightings = sample.sightings();
      const more = 1 + unseenGroups(sightings.counts, sightings.units, expansion) / sample.groups;
      return looksClustered(sightings)
        ? { scale: 1, growth: { expansion, inflation: 1, samples } }
        : { scale: expansion, growth: { expansion: more, inflation: more, samples } };
    },
  };
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

/** Fits powers of the progress to the number of rows and of groups. Group sizes grow by the difference. */
export function growthEstimator(): Estimator {
  const [rowFit, groupFit] = [new PowerFit(), new PowerFit()];
  let observedUpTo = 0;
  const observe: Estimator['observe'] = (progress, { rows, groups }) => {
    if (progress <= observedUpTo) return;
    observedUpTo = progress;
    rowFit.observe(progress, rows);
    groupFit.observe(progress, groups);
  };
  return {
    observe,
    forecast: ({ progress, growth: { expansion, fittedRows, samples } }, sample) => {
      if (!progress || progress === 1)
        return { scale: expansion, growth: { expansion: 1, inflation: 1, samples } };
      observe(progress, sample);
      const implied = Math.log(expansion) / -Math.log(progress);
      // A second fit of the very rows that an earlier aggregate fitted could only disagree with it.
      const ofRows =
        fittedRows === sample.rows
          ? implied
          : clamp(rowFit.power(implied), 0, Math.max(1, implied) + 1);
      const ofGroups = clamp(groupFit.power(0), 0, ofRows);
      const growth = {
        expansion: progress ** -ofGroups,
        inflation: 1,
        fittedRows: sample.groups,
        samples,
      };
      return { scale: progress ** (ofGroups - ofRows), growth };
    },
  };
}
