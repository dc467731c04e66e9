// How firmly the data hold a global solution.

import type { Estimate } from "../../models/coefficients/file.js";
import type { Correction } from "../../models/corrections/correction.js";
import { standardErrorsOf } from "../algebra/least-squares.js";
import { type Months, rowsIn, splitBy } from "../blocks/station-months.js";
import { type Fitted, fitMonths, intervalsOf } from "../estimate/estimate.js";
import { withFixed } from "../estimate/fixed.js";
import { tryGroupFit } from "../estimate/groups.js";
import { shiftsWithoutEach } from "../estimate/jackknife.js";
import type { ModelFit } from "../estimate/model-fit.js";

const MAX_INFLUENTIAL = 10;
const LEAST_ROWS_OF_A_YEAR = 20;
const ELLIPSE_POINTS = 72;

export interface Stability {
  model: string;
  published: number[];
  /** The 95 % confidence regions of M1 and M2. */
  ellipses: { kind: string; points: [number, number][] }[];
  /** Per parameter, how many standard errors the fit moves without the station. Largest first. */
  influence: { station: string; parameter: string; sigmas: number }[];
  /** The fit to each year alone, where there are several. */
  years: ({ name: string } & Pick<Estimate, "n" | "values" | "confidence95">)[];
}

export async function stabilityOf(fits: readonly ModelFit[], months: Months): Promise<Stability> {
  const shown = fits.find(({ solver }) => solver.model.isRecommended) ?? fits[fits.length - 1];
  const [{ model }, fitted, n] = [shown.solver, shown.global, rowsIn(months)];
  const ellipses: Stability["ellipses"] = [];
  if (model.isRecommended && !model.holds) {
    const { values, covariance, covarianceKind, degreesOfFreedom, solution } = fitted;
    if (covarianceKind !== "classical") {
      ellipses.push({ kind: covarianceKind, points: ellipse(values, covariance, Math.min(...degreesOfFreedom)) });
    }
    ellipses.push({ kind: "formal", points: ellipse(values, solution.classicalCovariance(), n - 2) });
  }
  return {
    model: model.name,
    published: model.published ?? [],
    ellipses,
    influence: influenceOf(model, fitted, months),
    years: await fitEachYear(shown, months),
  };
}

async function fitEachYear({ solver, request }: ModelFit, months: Months): Promise<Stability["years"]> {
  const byYear = [...splitBy(months, "year")].sort(([a], [b]) => Number(a) - Number(b));
  const years: Stability["years"] = [];
  for (const [year, own] of byYear.length > 1 ? byYear : []) {
    const fitted = await tryGroupFit(rowsIn(own), LEAST_ROWS_OF_A_YEAR, () => fitMonths(solver, own, request));
    if (typeof fitted !== "string")
      years.push({
        name: String(year),
        n: rowsIn(own),
        values: withFixed(solver.model, fitted.values, Number),
        confidence95: withFixed(solver.model, intervalsOf(fitted), (value) => [value, value]),
      });
  }
  return years;
}

/** The points b with (b − b̂)ᵀ C⁻¹ (b − b̂) = 2 F₀.₉₅(2, df), drawn through the Cholesky factor of C. */
export function ellipse(
  [x, y]: number[],
  [[xx, xy], [, yy]]: number[][],
  degreesOfFreedom: number,
): [number, number][] {
  // The 95 % point of 2 F(2, df) has this closed form.
  const radius = Math.sqrt(degreesOfFreedom * (0.05 ** (-2 / degreesOfFreedom) - 1));
  const lean = xy / Math.sqrt(xx) || 0;
  return Array.from({ length: ELLIPSE_POINTS + 1 }, (_, i) => {
    const angle = (2 * Math.PI * i) / ELLIPSE_POINTS;
    const [u, v] = [radius * Math.cos(angle), radius * Math.sin(angle)];
    return [x + Math.sqrt(xx) * u, y + lean * u + Math.sqrt(Math.max(0, yy - lean ** 2)) * v];
  });
}

function influenceOf(model: Correction, { solution, covariance }: Fitted, months: Months): Stability["influence"] {
  const stations = [...splitBy(months, "station").values()];
  const errors = standardErrorsOf(covariance);
  if (model.isRegularised || stations.length < 2 || errors.includes(0)) return [];
  const rows = shiftsWithoutEach(solution, stations, model).map((shift, s) =>
    shift.map((change, j) => ({
      station: stations[s][0].station.name,
      parameter: model.parameters[j],
      sigmas: change / errors[j],
    })),
  );
  const size = (row: Stability["influence"]): number => Math.max(...row.map(({ sigmas }) => Math.abs(sigmas)));
  return rows
    .sort((a, b) => size(b) - size(a))
    .slice(0, MAX_INFLUENTIAL)
    .flat();
}
