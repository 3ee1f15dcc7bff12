import {
  partialsOf,
  totalLength,
  type Growth,
  type PartialBatch,
  type Snapshot,
} from '@ballpark/core';
import { combinedStage, continues } from './combined-stage.js';
import type { Stage } from './stage.js';

function stratumIn(input: number, inner: string | undefined): string {
  return `${input}/${inner ?? ''}`;
}

/** Each input keeps its own expansion, since one may be complete while another has barely begun. */
function growthOf(inputs: readonly Snapshot[]): Growth {
  const growths = inputs.map((input) => input.growth);
  const rows = inputs.map((input) => totalLength(partialsOf(input)));
  const [seen, expected] = [rows, rows.map((count, i) => count * growths[i].expansion)].map(
    (counts) => counts.reduce((sum, count) => sum + count),
  );
  const strata = growths.flatMap(({ strata: inner, expansion }, i) =>
    [...(inner ?? [[undefined, expansion] as const])].map(
      ([name, each]) => [stratumIn(i, name), each] as const,
    ),
  );
  return {
    expansion: seen > 0 ? expected / seen : 1,
    strata: new Map(strata),
    inflation: Math.max(...growths.map((growth) => growth.inflation)),
    samples: [...new Set(growths.flatMap((growth) => growth.samples))],
  };
}

/** The partials of several stages. It keeps its version as long as they all keep theirs. */
export function unionStage(stages: readonly Stage[]): Stage {
  let log: PartialBatch[] = [];
  return combinedStage(stages, (inputs, before) => {
    const isSameVersion = inputs.every((input, i) => continues(input, before?.[i]));
    if (!isSameVersion) log = [];
    inputs.forEach((input, i) => {
      for (const partial of input.log.slice(isSameVersion ? before?.[i].count : 0, input.count)) {
        const { isFragment, stratum } = partial.origin ?? {};
        log.push({ ...partial, origin: { isFragment, stratum: stratumIn(i, stratum) } });
      }
    });
    return { log, growth: growthOf(inputs) };
  });
}
