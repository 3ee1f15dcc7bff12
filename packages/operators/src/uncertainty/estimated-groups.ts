import {
  flatten,
  Frame,
  gather,
  isNumber,
  repeated,
  rowRange,
  type Contents,
  type Growth,
  type Uncertainty,
  type VariantSource,
} from '@ballpark/core';
import { OTHER_ERRORS, REPLICATES, signOf, type Replicates } from '@ballpark/inference';
import { doubles } from '../aggregates/aggregate-function.js';
import { EXACT_SCALING, inferRows } from '../aggregates/aggregation.js';
import type { Forecast } from '../aggregates/estimators.js';
import { selectionAmong, selectionOf } from './history.js';
import { interleaved } from './replicate-layout.js';
import type { ErrorModel, SampledAggregate } from './sampling-errors.js';
import { estimateColumn, withColumns, withUnknownError } from './variants.js';

// A further aggregate needs every replicate of every group at once.
const MOST_GROUPS_REPLICATED = 2 ** 19;

function numericOutputs({
  aggregation,
}: SampledAggregate): SampledAggregate['aggregation']['outputs'] {
  return aggregation.outputs.filter(({ call }) => isNumber(call.type));
}

/** The variants of an aggregate's rows. Replicates are worked out only for the rows that are asked for. */
export function groupVariants(
  aggregate: SampledAggregate,
  inferred: Frame,
  errors: ErrorModel | undefined,
): VariantSource {
  const { aggregation, merged } = aggregate;
  const outputs = numericOutputs(aggregate);
  return (variant, rows) => {
    if (variant.kind === 'inferred') return inferred.take(rows);
    if (variant.kind === 'seen')
      return inferRows(aggregation, merged, { ...EXACT_SCALING, isFinal: false }).take(rows);
    if (!errors)
      return withUnknownError(
        inferred,
        outputs.map(({ name, call }) => ({ name, type: call.type })),
      ).vary(variant, rows);
    const groups = selectionAmong(rows, merged.length);
    const places = gather(groups.places, rows);
    const byRow = (replicates: Replicates): Float64Array =>
      interleaved(rows.length, (r) =>
        groups.rows.length < rows.length ? gather(replicates[r], places) : replicates[r],
      );
    const replicatesOf = errors(groups);
    return withColumns(
      inferred.take(repeated(rows, REPLICATES)),
      outputs.map((output) => [
        output.name,
        () => estimateColumn(byRow(replicatesOf(output)), output.call.type),
      ]),
    );
  };
}

/** The growth of one replicate, in which more or fewer groups are still to come. */
export function replicateGrowth({ growth, expansionError }: Forecast, replicate: number): Growth {
  const factor = Math.exp(expansionError * signOf(replicate, OTHER_ERRORS.unseenGroups));
  // Totals already stand for all groups, however many there turn out to be.
  return { ...growth, expansion: growth.expansion * factor, inflation: growth.inflation * factor };
}

/** An aggregate's rows in each replicate, when those have the same groups. */
export function sameGroupReplicates(
  aggregate: SampledAggregate,
  inferred: Frame,
  errors: ErrorModel,
  forecast: Forecast,
): Uncertainty['replicate'] {
  const { length } = inferred;
  if (length > MOST_GROUPS_REPLICATED) return undefined;
  let all: Map<string, Replicates> | undefined;
  let isKnown = false;
  const compute = (): Map<string, Replicates> => {
    const replicatesOf = errors(selectionOf(rowRange(0, length), length));
    return new Map(numericOutputs(aggregate).map((output) => [output.name, replicatesOf(output)]));
  };
  // Among many groups, those whose error is unknown may keep their estimates. Not if they are the most.
  const isMostlyKnown = ([values]: Replicates): boolean => {
    let unknown = 0;
    for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) unknown++;
    return 2 * unknown <= length;
  };
  return (replicate): Contents | undefined => {
    if (!all) isKnown = [...(all = compute()).values()].every(isMostlyKnown);
    if (!isKnown) return undefined;
    const columns = numericOutputs(aggregate).map(({ name, call }) => {
      const estimates = flatten(inferred.column(name));
      const own = (all?.get(name) as Replicates)[replicate];
      const plain = doubles(estimates);
      for (let i = 0; i < length; i++) if (Number.isNaN(own[i])) own[i] = plain[i];
      return [name, () => ({ ...estimateColumn(own, call.type), valid: estimates.valid })] as const;
    });
    return {
      log: [withColumns(inferred, columns).toBatch()],
      growth: replicateGrowth(forecast, replicate),
    };
  };
}
