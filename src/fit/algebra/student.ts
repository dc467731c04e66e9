// Written by hand because importing @stdlib's t quantile takes 68 ms, a sixth of a whole fit of the poster's size.
const NORMAL_975 = 1.959963984540054;
const known = new Map<number, number>();

/** The 97.5 % point of Student's t, for one degree of freedom or more. They need not be whole. */
export function studentT975(degreesOfFreedom: number): number {
  const t = known.get(degreesOfFreedom) ?? (degreesOfFreedom > 500 ? expansion : bisection)(degreesOfFreedom);
  known.set(degreesOfFreedom, t);
  return t;
}

/** Beyond this, more degrees of freedom change little, and the series below would overflow. */
const MAX_DEGREES_OF_A_TAIL = 500;

/** P(T > t), for t of zero or more. */
export function studentTail(t: number, degreesOfFreedom: number): number {
  const df = Math.min(degreesOfFreedom, MAX_DEGREES_OF_A_TAIL);
  const beta = Math.sqrt(Math.PI) / gammaRatio(df / 2);
  // Each series is quick while its argument is below one half.
  if (t * t > df) return incompleteBeta(df / (df + t * t), df / 2, 0.5, beta) / 2;
  return (1 - centralProbability(t, df, beta)) / 2;
}

/** Abramowitz and Stegun (1964), Handbook of Mathematical Functions, 26.7.5. */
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

/** P(|T| < t) = Iₓ(1/2, df/2) with x = t² / (df + t²). `beta` is B(1/2, df/2). */
function centralProbability(t: number, df: number, beta: number): number {
  return incompleteBeta((t * t) / (df + t * t), 0.5, df / 2, beta);
}

/** Iₓ(a, b) by its series (ibid., 26.5.4). `beta` is B(a, b). */
function incompleteBeta(x: number, a: number, b: number, beta: number): number {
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
