import { applySigns, BUCKETS, REPLICATES, ROUNDING } from './replicates.js';
import { chebyshevMultiplier, studentMultiplier } from './student.js';

/** How far the truth may lie below and above an estimate, given its replicates. Nothing if they cannot tell. */
export type MarginRule = (
  estimate: number,
  replicates: ArrayLike<number>,
  /** Where its own replicates start. */
  start?: number,
) => [below: number, above: number] | undefined;

const LEAST_FREEDOM = 2;
const FREEDOM_STEPS = 4;
const MANY_DEGREES = 1000;

const deviations = new Float64Array(REPLICATES);

/** Fills `deviations`. Measured from the estimate, and not their own mean, they include its bias. */
function rootMeanSquare(
  estimate: number,
  replicates: ArrayLike<number>,
  start = 0,
): number | undefined {
  let squares = 0;
  for (let r = 0; r < REPLICATES; r++) {
    const deviation = (deviations[r] = replicates[start + r] - estimate);
    squares += deviation * deviation;
  }
  const spread = Math.sqrt(squares / REPLICATES);
  return spread > ROUNDING * Math.abs(estimate) && spread < Infinity ? spread : undefined;
}

export function chebyshevMargins(confidence: number): MarginRule {
  const multiplier = chebyshevMultiplier(confidence);
  return (estimate, replicates, start) => {
    const spread = rootMeanSquare(estimate, replicates, start);
    return spread === undefined ? undefined : [multiplier * spread, multiplier * spread];
  };
}

const multipliers = new Map<string, number[]>();

/**
 * Student's t, with two allowances that each bucket's own share of the error shows the need for. When a
 * few buckets make most of it, as for a rare group, there are fewer degrees of freedom. When they are
 * skewed, the side of the long tail is lengthened by the first term of the Edgeworth series.
 */
export function studentMargins(confidence: number, buckets: number): MarginRule {
  const known = multipliers.get(String(confidence)) ?? [];
  if (multipliers.size > 100) multipliers.clear();
  multipliers.set(String(confidence), known);
  const multiplierAt = (freedom: number): number => {
    const step = Math.floor(freedom * FREEDOM_STEPS);
    return (known[step] ??= studentMultiplier(confidence, step / FREEDOM_STEPS));
  };
  const skewWeight = (2 * multiplierAt(MANY_DEGREES) ** 2 + 1) / 6;

  return (estimate, replicates, start) => {
    const spread = buckets > 1 ? rootMeanSquare(estimate, replicates, start) : undefined;
    if (spread === undefined) return undefined;
    const shares = applySigns(deviations);
    let cubes = 0;
    let fourths = 0;
    for (let column = 1; column <= BUCKETS; column++) {
      const share = shares[column] / (REPLICATES * spread);
      // Products, because `**` takes ten times as long.
      const square = share * share;
      cubes += square * share;
      fourths += square * square;
    }
    // For n normal values, 1 / fourths is about (n + 2) / 3, so this gives n - 1.
    const effective = fourths > 0 ? 3 / fourths - 3 : Infinity;
    const multiplier = multiplierAt(Math.min(buckets - 1, Math.max(LEAST_FREEDOM, effective)));
    const error = spread * Math.sqrt(buckets / (buckets - 1));
    const lean = skewWeight * cubes;
    return [error * (multiplier + Math.max(0, -lean)), error * (multiplier + Math.max(0, lean))];
  };
}
