import { lgammaNumber as lgamma } from 'mathjs/probability';

const RELATIVE_TOLERANCE = 1e-7;

const LEAST_FOR_STIRLING = 1000;

/** `lgamma(x - drop) - lgamma(x)`. For a large x, subtracting the two would leave few digits. */
function lgammaDrop(x: number, drop: number): number {
  const rest = x - drop;
  if (rest < LEAST_FOR_STIRLING) return lgamma(rest) - lgamma(x);
  return (rest - 0.5) * Math.log1p(-drop / x) + drop * (1 - Math.log(x) + 1 / (12 * x * rest));
}

/** The chance that `drawn` of `total` rows miss all `size` rows of one value. */
function chanceOfMissing(size: number, drawn: number, total: number): number {
  if (total - drawn - size + 1 <= 0) return 0;
  const without = (rows: number): number => lgammaDrop(rows + 1, size);
  return Math.exp(without(total) - without(total - drawn));
}

/**
 * The method-of-moments estimate of the distinct values among `total` rows, when `drawn` of them show
 * `seen`: the number of equally frequent values for which that many would be expected.
 */
export function distinctByMoments(seen: number, drawn: number, total: number): number {
  if (seen === 0 || total <= drawn) return seen;
  if (seen >= drawn) return (seen * total) / drawn;
  const expectedSeen = (values: number): number =>
    values * (1 - chanceOfMissing(total / values, drawn, total));
  let [low, high] = [seen, (seen * total) / drawn];
  if (expectedSeen(low) >= seen * (1 - RELATIVE_TOLERANCE)) return seen;
  while (high - low > low * RELATIVE_TOLERANCE) {
    const middle = Math.sqrt(low * high);
    if (expectedSeen(middle) < seen) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
