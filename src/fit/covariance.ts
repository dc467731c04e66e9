import { isoTime, monthName } from "../models/calendar.js";
import type { ClusterUnit, CovarianceKind } from "../models/coefficients.js";
import { type Cell, hasRows, partition, rowsIn, splitByDay, UNIT_OF } from "./cells.js";
import { backSubstitute, type Factor, leaveOneOut, widthOf } from "./factor.js";
import { classicalCovariance, inverseNormalMatrix, solvePart, Undetermined } from "./least-squares.js";
import type { Solution } from "./solver.js";

export const FEWEST_CLUSTERS = 5;

export interface CovarianceRequest {
  kind: CovarianceKind;
  /** The user's choice, which holds wherever it gives two clusters or more. */
  clusterBy: ClusterUnit | undefined;
  /** Tried in turn otherwise. */
  candidates: readonly ClusterUnit[];
}

export interface Uncertainty {
  covariance: number[][];
  covarianceKind: CovarianceKind;
  clusterBy: ClusterUnit | null;
  clusters: number | null;
  degreesOfFreedom: number;
}

export function clustersOf(cells: readonly Cell[], unit: ClusterUnit): Cell[][] {
  if (unit === "day" && !cells.every(hasRows)) return [];
  return [...partition<string | number>(unit === "day" ? cells.flatMap(splitByDay) : cells, UNIT_OF[unit]).values()];
}

function chooseClusters(cells: readonly Cell[], request: CovarianceRequest): [ClusterUnit, Cell[][]] | undefined {
  if (request.kind === "classical") return undefined;
  for (const unit of request.clusterBy ? [request.clusterBy, ...request.candidates] : request.candidates) {
    const clusters = clustersOf(cells, unit);
    if (clusters.length >= (unit === request.clusterBy ? 2 : FEWEST_CLUSTERS)) return [unit, clusters];
  }
  return undefined;
}

export function uncertaintyOf(
  solution: Solution,
  cells: readonly Cell[],
  parameters: readonly string[],
  request: CovarianceRequest,
): Uncertainty {
  const n = rowsIn(cells);
  const k = parameters.length;
  const chosen = chooseClusters(cells, request);
  if (!chosen) {
    const covariance = classicalCovariance(solution.factor, n);
    return { covariance, covarianceKind: "classical", clusterBy: null, clusters: null, degreesOfFreedom: n - k };
  }
  const [unit, clusters] = chosen;
  const g = clusters.length;
  const covariance =
    request.kind === "jackknife"
      ? // MacKinnon, Nielsen and Webb (2023), Journal of Applied Econometrics 38(5): their CV3.
        sumOfSquares(jackknifeShifts(solution, clusters, unit, parameters), (g - 1) / g)
      : // Liang and Zeger (1986), Biometrika 73(1), with statsmodels' small-sample factor.
        sumOfSquares(sandwichShifts(solution, clusters), ((g / (g - 1)) * (n - 1)) / (n - k));
  return { covariance, covarianceKind: request.kind, clusterBy: unit, clusters: g, degreesOfFreedom: g - 1 };
}

/** How the values move when each cluster is left out. */
export function jackknifeShifts(
  solution: Solution,
  clusters: readonly Cell[][],
  unit: ClusterUnit,
  parameters: readonly string[],
): number[][] {
  const whole = backSubstitute(solution.factor);
  return leaveOneOut(clusters.map((cells) => solution.factorOf(cells))).map((others, g) => {
    try {
      return solvePart(others, solution.factor, parameters).map((value, j) => value - whole[j]);
    } catch (error) {
      if (!(error instanceof Undetermined)) throw error;
      const [{ station, month, firstMs }] = clusters[g];
      const name = { station: station.name, month: monthName(month), day: isoTime(firstMs).slice(0, 10) }[unit];
      throw new Undetermined(
        `without ${unit} ${name}, ${error.message}. So there is no jackknife; try another --cluster-by`,
      );
    }
  });
}

function sandwichShifts(solution: Solution, clusters: readonly Cell[][]): number[][] {
  const bread = inverseNormalMatrix(solution.factor);
  const whole = backSubstitute(solution.factor);
  return clusters.map((cells) => {
    const score = scoreOf(solution.factorOf(cells), whole);
    return bread.map((row) => row.reduce((sum, value, j) => sum + value * score[j], 0));
  });
}

/** Xᵀ(y − Xb) of the rows that a factor stands for. */
function scoreOf(r: Factor, values: readonly number[]): number[] {
  const width = widthOf(r);
  const residuals = values.map((_, i) =>
    values.reduce((rest, b, j) => rest - r[i * width + j] * b, r[(i + 1) * width - 1]),
  );
  return values.map((_, j) => residuals.reduce((sum, residual, i) => sum + r[i * width + j] * residual, 0));
}

function sumOfSquares(shifts: readonly number[][], scale: number): number[][] {
  return shifts[0].map((_, i) => shifts[0].map((_, j) => scale * shifts.reduce((sum, d) => sum + d[i] * d[j], 0)));
}
