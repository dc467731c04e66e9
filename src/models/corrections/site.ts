import { type Correction, linearCorrection } from "./correction.js";
import { M1, M2, PUBLISHED_SCATTER } from "./landskron.js";
import { type Parameter, renamed } from "./terms.js";

/** Each term with the mean and the standard deviation of its parameters' normal prior. */
const TERMS = [
  { parameters: renamed("T", "M1"), mean: M1, sigma: 0.0008 },
  { parameters: renamed("e", "M2"), mean: M2, sigma: 0.002 },
  { parameters: renamed("e:annual", "M2Cos", "M2Sin"), mean: 0, sigma: 0.001 },
  { parameters: renamed("zwd0", "level"), mean: 0, sigma: 0.08 },
  { parameters: renamed("zwd0:annual", "annualCos", "annualSin"), mean: 0, sigma: 0.04 },
  { parameters: renamed("zwd0:semiannual", "semiannualCos", "semiannualSin"), mean: 0, sigma: 0.025 },
  { parameters: renamed("zwd0:daily", "dailyCos", "dailySin"), mean: 0, sigma: 0.04 },
];

/** The site model, and any further parameters without a prior. */
export function siteCorrection(name: string, further: readonly Parameter[] = []): Correction {
  const rows = [...TERMS, { parameters: further, mean: 0, sigma: Number.POSITIVE_INFINITY }];
  const all = rows.flatMap(({ parameters, mean, sigma }) =>
    parameters.map((parameter) => ({ ...parameter, mean, sigma })),
  );
  const [means, sigmas] = [all.map(({ mean }) => mean), all.map(({ sigma }) => sigma)];
  return linearCorrection(name, all, {
    isLocal: true,
    published: means,
    prior: { means, sigmas, errorModel: PUBLISHED_SCATTER },
  });
}

/**
 * A site's own model. With no rows it is the published formula.
 *
 * ZWD = ZWD0 (1 + level + annual, semiannual and daily waves) + M1 (T − T0) + (M2 + an annual wave) (e − e0)
 */
export const SITE = siteCorrection("site");
