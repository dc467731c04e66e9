// Written by hand because importing @stdlib's t quantile takes 68 ms, a sixth of a whole fit of the poster's size.
const NORMAL_975 = 1.959963984540054;
const known = new Map<number, number>();

/** The 97.5 % point of Student's t, for one degree of freedom or more. They need not be whole. */
export function studentT975(degreesOfFreedom: number): number {
  const t = known.get(degreesOfFreedom) ?? (degreesOfFreedom > 500 ? expansion : bisection)(degreesOfFreedom);
  known.set(degreesOfFreedom, t);
  return t;
}

/** Abramowitz and Stegun (1964), 26.7.5. */
function expansion(df: number): number {
  const x = NORMAL_975;
  const g1 = (x ** 3 + x) / 4;
  const g2 = (5 * x ** 5 + 16 * x ** 3 + 3 * x) / 96;
  const g3 = (3 * x ** 7 + 19 * x ** 5 + 17 * x ** 3 - 15 * x) / 384;
  return x + (g1 + (g2 + g3 / df) / df) / df;
}

function bisection(df: number): number {
  let low = NORMAL_975;
  let high = 13;
  const beta = Math.sqrt(Math.PI) / gammaRatio(df / 2);
  while (high - low > 1e-13) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, df, beta) < 0.95) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * P(|T| < t) = Iₓ(1/2, df/2) with x = t² / (df + t²), by the incomplete beta function's series (ibid., 26.5.4).
 * `beta` is B(1/2, df/2).
 */
function centralProbability(t: number, df: number, beta: number): number {
  const [a, b, x] = [0.5, df / 2, (t * t) / (df + t * t)];
  let sum = 0;
  for (let n = 0, term = 1; term > 1e-17 * sum; n++) {
    sum += term;
    term *= (x * (a + b + n)) / (a + 1 + n);
  }
  return (sum * x ** a * (1 - x) ** b) / (a * beta);
}

/** Γ(z + 1/2) / Γ(z): the asymptotic series of its logarithm, after Γ(z + 1) = z Γ(z) has made z large. */
function gammaRatio(z: number): number {
  if (z < 50) return (gammaRatio(z + 1) * z) / (z + 0.5);
  return Math.sqrt(z) * Math.exp(-1 / (8 * z) + 1 / (192 * z ** 3) - 1 / (640 * z ** 5));
}
