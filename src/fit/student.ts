// Written by hand because importing @stdlib's t quantile takes 68 ms, a sixth of a whole fit of the poster's size.
const NORMAL_975 = 1.959963984540054;
const known = new Map<number, number>();

/** The 97.5 % point of Student's t. */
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
  while (high - low > 1e-13) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, df) < 0.95) low = middle;
    else high = middle;
  }
  return low;
}

/** P(|T| < t): Abramowitz and Stegun (1964), 26.7.3 and 26.7.4. */
function centralProbability(t: number, df: number): number {
  const angle = Math.atan(t / Math.sqrt(df));
  const cosine = Math.cos(angle);
  const odd = df % 2;
  let sum = 0;
  for (let power = odd, term = odd ? cosine : 1; power <= df - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}
