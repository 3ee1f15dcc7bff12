import { totalLength, type Contents, type Growth, type PartialBatch } from '@ballpark/core';
import { combinedStage, combinedUncertainty, contentsIn, continues } from './combined-stage.js';
import type { Stage } from './stage.js';

function stratumIn(input: number, inner: string | undefined): string {
  return `${input}/${inner ?? ''}`;
}

/** Each input keeps its own expansion, since one may be complete while another has barely begun. */
function growthOf(inputs: readonly Contents[]): Growth {
  const growths = inputs.map((input) => input.growth);
  const rows = inputs.map((input) => totalLength(input.log));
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

function inStratum(input: number, partial: PartialBatch): PartialBatch {
  const { isFragment, stratum, weight } = partial.origin ?? {};
  return { ...partial, origin: { isFragment, weight, stratum: stratumIn(input, stratum) } };
}

function united(inputs: readonly Contents[]): Contents {
  return {
    log: inputs.flatMap(({ log }, i) => log.map((partial) => inStratum(i, partial))),
    growth: growthOf(inputs),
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
        log.push(inStratum(i, partial));
      }
    });
    return {
      log,
      growth: growthOf(inputs.map(contentsIn)),
      uncertainty: combinedUncertainty(inputs, united),
    };
  });
}
