import { linearCorrection, type Term } from "./correction.js";
import { M1, M2, PUBLISHED_SCATTER } from "./landskron.js";

/** Each with the mean and the standard deviation of its normal prior. */
const TERMS: readonly (Term & { mean: number; sigma: number })[] = [
  { parameter: "M1", unit: "m/K", regressor: "temperature", mean: M1, sigma: 0.0008 },
  { parameter: "M2", unit: "m/hPa", regressor: "vapour-pressure", mean: M2, sigma: 0.002 },
  { parameter: "M2Cos", unit: "m/hPa", regressor: "vapour-pressure-annual-cos", mean: 0, sigma: 0.001 },
  { parameter: "M2Sin", unit: "m/hPa", regressor: "vapour-pressure-annual-sin", mean: 0, sigma: 0.001 },
  { parameter: "level", unit: "1", regressor: "background-zwd", mean: 0, sigma: 0.08 },
  { parameter: "annualCos", unit: "1", regressor: "background-annual-cos", mean: 0, sigma: 0.04 },
  { parameter: "annualSin", unit: "1", regressor: "background-annual-sin", mean: 0, sigma: 0.04 },
  { parameter: "semiannualCos", unit: "1", regressor: "background-semiannual-cos", mean: 0, sigma: 0.025 },
  { parameter: "semiannualSin", unit: "1", regressor: "background-semiannual-sin", mean: 0, sigma: 0.025 },
  { parameter: "dailyCos", unit: "1", regressor: "background-daily-cos", mean: 0, sigma: 0.04 },
  { parameter: "dailySin", unit: "1", regressor: "background-daily-sin", mean: 0, sigma: 0.04 },
];
const MEANS = TERMS.map(({ mean }) => mean);

/**
 * A site's own model. With no rows it is the published formula.
 *
 * ZWD = ZWD0 (1 + level + annual, semiannual and daily waves) + M1 (T − T0) + (M2 + an annual wave) (e − e0)
 */
export const SITE = linearCorrection("site", TERMS, {
  isLocal: true,
  published: MEANS,
  prior: { means: MEANS, sigmas: TERMS.map(({ sigma }) => sigma), errorModel: PUBLISHED_SCATTER },
});
