import { lgammaNumber as lgamma } from 'mathjs/probability';

const MOST_TERMS = 300;
const PRECISION = 1e-12;

/** The regularized incomplete beta function, by its continued fraction. */
function incompleteBeta(x: number, a: number, b: number): number {
  if (x <= 0) return 0;
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta(1 - x, b, a);
  let [fraction, numerators, denominators] = [1, 1, 0];
  for (let term = 1; term < MOST_TERMS; term++) {
    const m = term >> 1;
    const top = term % 2 === 1 ? -(a + m) * (a + b + m) : m * (b - m);
    const coefficient = (top * x) / ((a + term - 1) * (a + term));
    denominators = 1 / (1 + coefficient * denominators);
    numerators = 1 + coefficient / numerators;
    fraction *= numerators * denominators;
    if (Math.abs(numerators * denominators - 1) < PRECISION) break;
  }
  const logBeta = lgamma(a) + lgamma(b) - lgamma(a + b);
  return Math.exp(a * Math.log(x) + b * Math.log1p(-x) - logBeta) / (a * fraction);
}

/** The multiple of the standard error that holds `confidence` of Student's t. `freedom` may be fractional. */
export function studentMultiplier(confidence: number, freedom: number): number {
  const outside = (t: number): number =>
    incompleteBeta(freedom / (freedom + t * t), freedom / 2, 1 / 2);
  let [low, high] = [1e-9, 1e18];
  while (high - low > low * 1e-9) {
    const middle = Math.sqrt(low * high);
    if (outside(middle) > 1 - confidence) low = middle;
    else high = middle;
  }
  return high;
}

/** The multiple that holds `confidence` of any distribution. */
export function chebyshevMultiplier(confidence: number): number {
  return Math.sqrt(1 / (1 - confidence));
}
