import type { Growth } from '@ballpark/core';
import { PowerFit, forecastUnseen, type Sightings } from '@ballpark/inference';
import type { InputStatus } from '../runtime/stage.js';

/** What an aggregate has seen of its input. */
export interface Sample {
  readonly rows: number;
  readonly groups: number;
  /** The relative standard error of the mean number of groups in a partition. */
  readonly unevenness: number;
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
  /** The relative standard errors of a fitted scale, and of the number of groups. */
  readonly scaleError: number;
  readonly expansionError: number;
}

/** Foretells how an aggregate's groups will grow in size and in number. It lasts for a whole run. */
export interface Estimator {
  observe(progress: number, sample: Pick<Sample, 'rows' | 'groups'>): void;
  forecast(input: InputStatus, sample: Sample): Forecast;
}

function noNewGroups({ expansion, samples }: Growth): Forecast {
  return {
    scale: expansion,
    growth: { expansion: 1, inflation: 1, samples },
    scaleError: 0,
    expansionError: 0,
  };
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

/** By what share the new groups grow with the rows to come: fully at first, and less as they run out. */
function elasticityOf({ once, twice }: Sightings, expansion: number): number {
  const repeats = ((2 * twice) / Math.max(1, once)) * (expansion - 1);
  return repeats > 0 ? repeats / Math.expm1(repeats) : 1;
}

/**
 * Takes the input as a random sample. Each total is scaled by the whole expansion, which is unbiased
 * for a given group, and so it also stands for the groups that have not come up yet.
 */
export function samplingEstimator(): Estimator {
  return {
    observe: () => undefined,
    forecast: ({ growth }, sample) => {
      const { expansion, samples } = growth;
      if (expansion <= 1 || sample.groups === 0) return noNewGroups(growth);
      const sightings = sample.sightings();
      const { count: unseen, error } = forecastUnseen(sightings.counts, sightings.units, expansion);
      const more = 1 + unseen / sample.groups;
      // The forecast takes the unread partitions to be as rich in groups as those that were read.
      const unread = 1 - 1 / expansion;
      const ofPartitions =
        (unseen * elasticityOf(sightings.counts, expansion) * sample.unevenness) /
        Math.sqrt(unread);
      const expansionError = Math.hypot(error, ofPartitions) / (sample.groups + unseen);
      return looksClustered(sightings)
        ? {
            scale: 1,
            growth: { expansion, inflation: 1, samples },
            scaleError: 0,
            expansionError: sample.unevenness * Math.sqrt(unread),
          }
        : {
            scale: expansion,
            growth: { expansion: more, inflation: more, samples },
            scaleError: 0,
            expansionError,
          };
    },
  };
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

/** Fits powers of the progress to the number of rows and of groups. Group sizes grow by the difference. */
export function growthEstimator(): Estimator {
  const [rowFit, groupFit, sizeFit] = [new PowerFit(), new PowerFit(), new PowerFit()];
  let observedUpTo = 0;
  const observe: Estimator['observe'] = (progress, { rows, groups }) => {
    if (progress <= observedUpTo) return;
    observedUpTo = progress;
    rowFit.observe(progress, rows);
    groupFit.observe(progress, groups);
    sizeFit.observe(progress, rows / groups);
  };
  return {
    observe,
    forecast: ({ progress, growth, uncertainty }, sample) => {
      if (!progress || progress === 1) return noNewGroups(growth);
      observe(progress, sample);
      const { expansion, fittedRows, samples } = growth;
      const reach = -Math.log(progress);
      const implied = Math.log(expansion) / reach;
      // A second fit of the very rows that an earlier aggregate fitted could only disagree with it.
      const isFitted = fittedRows === sample.rows;
      // Only a scan's own rows can outgrow the plan. Other inputs may have ended before the progress says.
      const mostPower = uncertainty?.draws ? implied + 1 : implied;
      const ofRows = isFitted ? implied : clamp(rowFit.power(implied), 0, mostPower);
      const ofGroups = clamp(groupFit.power(0), 0, ofRows);
      return {
        scale: progress ** (ofGroups - ofRows),
        growth: {
          expansion: progress ** -ofGroups,
          inflation: 1,
          fittedRows: sample.groups,
          samples,
        },
        scaleError: reach * Math.sqrt((isFitted ? groupFit : sizeFit).variance()),
        expansionError: reach * Math.sqrt(groupFit.variance() || 0),
      };
    },
  };
}

/**
 * For rows in an order that is not random. The estimate is what the plan implies, and its error is that
 * of the growth model, together with how far that model disagrees.
 */
export function orderedEstimator(): Estimator {
  const [implied, fitted] = [samplingEstimator(), growthEstimator()];
  return {
    observe: fitted.observe,
    forecast: (input, sample) => {
      const [plain, fit] = [implied.forecast(input, sample), fitted.forecast(input, sample)];
      const disagreement = Math.log((fit.scale * fit.growth.expansion) / input.growth.expansion);
      return { ...plain, scaleError: Math.hypot(fit.scaleError, disagreement) };
    },
  };
}
