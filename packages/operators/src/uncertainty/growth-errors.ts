import { take, type Column } from '@ballpark/core';
import { columnOfDraw, OTHER_ERRORS, scatteredSign, signOf, withErrors } from '@ballpark/inference';
import { AGGREGATE_FUNCTIONS } from '../aggregates/functions.js';
import { numbersIn } from '../aggregates/aggregate-function.js';
import { eachReplicate } from './replicate-layout.js';
import type { ErrorModel, SampledAggregate } from './sampling-errors.js';

export interface GrowthError {
  /** The standard error of the scale, as a share of it. NaN until the fit can tell. */
  readonly ofScale: number;
  /** The number of input rows, if they are to be taken as independent draws. */
  readonly sampledRows: number | undefined;
}

/**
 * Adds the errors of the growth model to those that the input has already: one in the fitted power,
 * which all groups share, and one for each group by the central limit theorem.
 */
export function growthErrors(
  aggregate: SampledAggregate,
  { ofScale, sampledRows }: GrowthError,
  ofInput: ErrorModel | undefined,
): ErrorModel {
  const { merged, scaling, estimateOf } = aggregate;
  return (groups) => {
    const inherited = ofInput?.(groups);
    return (output) => {
      const { name, call, needs, noiseNeeds } = output;
      const { infer, errors } = AGGREGATE_FUNCTIONS[call.name];
      const stateOf = (positions: readonly number[]): Column[] =>
        positions.flatMap((position) => merged.states[position]);
      const inference = { ...scaling, length: merged.length };
      const estimates = numbersIn(take(estimateOf(name), groups.rows));
      const rescaled = numbersIn(
        take(
          infer(
            stateOf(needs),
            { ...inference, scale: scaling.scale * (1 + (ofScale || 0)) },
            call,
          ),
          groups.rows,
        ),
      );
      const noiseOf =
        sampledRows === undefined
          ? () => 0
          : errors.noise?.(stateOf(noiseNeeds), { ...inference, sampledRows }, call);

      const shifts = new Float64Array(estimates).map((estimate, i) =>
        Number.isNaN(ofScale) ? NaN : rescaled[i] - estimate,
      );
      const values = withErrors(
        inherited?.(output) ?? eachReplicate(() => estimates),
        shifts,
        OTHER_ERRORS.scale,
      );
      groups.rows.forEach((group, i) => {
        const noise = (noiseOf?.(group) ?? NaN) * scatteredSign(group);
        const column = columnOfDraw(group + needs[0]);
        values.forEach((own, replicate) => (own[i] += noise * signOf(replicate, column)));
      });
      return values;
    };
  };
}
