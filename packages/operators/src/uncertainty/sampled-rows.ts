import { Frame, type Contents, type PartialBatch, type Uncertainty } from '@ballpark/core';
import { columnOfDraw, signOf, Weighting } from '@ballpark/inference';

/**
 * The replicates of rows that come from random partitions. A replicate has two weights, so unless the
 * partials are the states of aggregates, which cannot be joined end to end, they become two.
 */
export function replicatesOfRows(
  { log, growth }: Contents,
  { method, draws }: Uncertainty,
  areStates: boolean,
): NonNullable<Uncertainty['replicate']> {
  const { length } = log;
  return (replicate) => {
    const partials = log.slice(0, length).filter((partial) => partial.length > 0);
    // The growth model puts the error of the rows in the aggregate that takes them in.
    if (method === 'growth' || !draws) return { log: partials, growth };
    const weighting = new Weighting(draws);
    const halves = [1, -1].flatMap((sign): PartialBatch[] => {
      const origin = { weight: weighting.weighted(replicate, 1, sign) };
      const half = partials.filter(
        (partial) => signOf(replicate, columnOfDraw(partial.origin?.draw ?? 0)) === sign,
      );
      const joined =
        areStates || half.length < 2 ? half : [Frame.concat(half.map(Frame.of)).toBatch()];
      return joined.map((batch) => ({ ...batch, origin }));
    });
    return { log: halves, growth };
  };
}
