import type { Frame, Growth, Uncertainty } from '@ballpark/core';
import { isFlatAt, OTHER_ERRORS, REPLICATES, withErrors } from '@ballpark/inference';
import { doubles, numbersIn } from '../aggregates/aggregate-function.js';
import { inferRows } from '../aggregates/aggregation.js';
import { AGGREGATE_FUNCTIONS } from '../aggregates/functions.js';
import { Strata } from '../aggregates/strata.js';
import { findKeys, KeyTable } from '../kernels/key-table.js';
import { eachReplicate } from './replicate-layout.js';
import type { ErrorModel, SampledAggregate } from './sampling-errors.js';

// A count on which all replicates agree is still not certain. This makes its interval one either way.
const STEADY_COUNT_ERROR = 0.2;

/** An aggregate over one replicate of its input. */
export interface Rerun {
  readonly rows: Frame;
  readonly isWeighted: boolean;
}

/** Aggregates each replicate of the input when it is first asked for. `expansion` is the input's own. */
export function rerunsOf(
  { aggregation, scaling }: SampledAggregate,
  replicate: NonNullable<Uncertainty['replicate']>,
  expansion: Growth['expansion'],
): (replicate: number) => Rerun | undefined {
  const reruns = new Array<Rerun | undefined>(REPLICATES);
  const rerun = (index: number): Rerun | undefined => {
    const contents = replicate(index);
    if (!contents) return undefined;
    const { log, growth } = contents;
    const strata = new Strata(aggregation, 0);
    for (const partial of log) strata.add(partial);
    const [sample, ownExpansion] = strata.pooled(growth);
    const scale = (scaling.scale * ownExpansion) / expansion;
    const rows = inferRows(aggregation, sample.merger.read(), {
      ...scaling,
      scale,
      inflation: growth.inflation,
    });
    return { rows, isWeighted: log.some((partial) => partial.origin?.weight !== undefined) };
  };
  return (index) => (reruns[index] ??= rerun(index));
}

/**
 * The errors of an aggregate over estimates. All that lies between is run again for each replicate, so
 * they include rows that pass a filter in one and not in another, and what the rows have in common.
 */
export function inheritedErrors(
  { aggregation, merged, estimateOf }: SampledAggregate,
  rerunOf: (replicate: number) => Rerun | undefined,
): ErrorModel {
  const { keyNames, partial } = aggregation;
  return (groups) => {
    if (!rerunOf(0))
      return () => eachReplicate(() => new Float64Array(groups.rows.length).fill(NaN));
    const table = new KeyTable(partial.keys.map((key) => key.type));
    if (keyNames.length > 0) table.insert(merged.keys, merged.length);
    const frozen = table.freeze();
    const placesIn = eachReplicate((replicate) => {
      const { rows } = rerunOf(replicate) as Rerun;
      const found =
        keyNames.length > 0
          ? findKeys(
              frozen,
              keyNames.map((name) => rows.column(name)),
              rows.length,
            )
          : Int32Array.of(0);
      return found.map((group) => groups.places[group] ?? -1);
    });
    return ({ name, call }) => {
      const { isTotal, errors } = AGGREGATE_FUNCTIONS[call.name];
      const all = eachReplicate((replicate) => {
        const { rows, isWeighted } = rerunOf(replicate) as Rerun;
        const values = new Float64Array(groups.rows.length).fill(isTotal ? 0 : NaN);
        if (isWeighted && errors.by === 'halves') return values.fill(NaN);
        // A total of no rows is null, but as far as its error goes it is 0.
        const own = (isTotal ? doubles : numbersIn)(rows.column(name));
        placesIn[replicate].forEach((place, row) => place >= 0 && (values[place] = own[row]));
        return values;
      });
      if (call.type.kind !== 'integer' || !isTotal) return all;
      const estimates = numbersIn(estimateOf(name));
      const floors = new Float64Array(groups.rows).map((group, i) =>
        isFlatAt(all, i, estimates[group]) ? STEADY_COUNT_ERROR : 0,
      );
      return withErrors(all, floors, OTHER_ERRORS.resolution);
    };
  };
}
