import type { Correction } from "../../models/corrections/correction.js";
import { sumOf } from "../../support/collections.js";
import type { OnProgress } from "../../support/progress.js";
import { Undetermined } from "../algebra/least-squares.js";
import type { TriangularFactor } from "../algebra/triangular-factor.js";
import type { StationScales } from "../blocks/reduction.js";
import { linearisedFactor, type Reduction } from "../blocks/reduction.js";
import { type EqualWeights, type Months, rowsIn, splitBy } from "../blocks/station-months.js";
import { shiftsWithoutEach } from "../estimate/jackknife.js";
import type { Estimator, Problem, Solution } from "./estimator.js";
import { withHuberWeights } from "./huber.js";
import { linearLeastSquares, nonlinearLeastSquares } from "./least-squares.js";
import { posteriorEstimator } from "./posterior.js";
export interface Method {
  equalWeights: EqualWeights;
  huber: boolean;
}

/** Where refits of every fold would go over more rows than this, small folds take one Newton step instead. */
const MAX_ROWS_REFITTED = 500_000;
/** The step's error grows with the square of the share of the rows that is left out. */
const MAX_SHARE_FOR_ONE_STEP = 0.2;

export interface FoldTerms {
  /** The units that no fold cuts through. */
  keepsWhole: readonly EqualWeights[];
  /** Of all the fits that are treated alike, such as those of all groups. */
  rows: number;
}

function estimatorOf({ estimation }: Correction): Estimator {
  if (estimation.kind === "posterior") return posteriorEstimator(estimation.prior);
  return estimation.kind === "nonlinear" ? nonlinearLeastSquares : linearLeastSquares;
}

/** Fits one model to any set of months. */
export class Solver {
  constructor(
    readonly model: Correction,
    private readonly method: Method,
    private readonly reduction: Reduction,
    private readonly onProgress: OnProgress,
  ) {}

  /** The same solver for one step of a longer task, whose progress it shows in place of its own. */
  during(label: string, done: number, total: number): Solver {
    return new Solver(this.model, this.method, this.reduction, () => this.onProgress(label, done, total));
  }

  readonly pause = (): Promise<void> => this.onProgress(`Fitting ${this.model.name}`, 0, 1);

  async solve(months: Months, start = this.model.start): Promise<Solution> {
    const { model, method, onProgress, pause } = this;
    const { parameters } = model;
    const n = rowsIn(months);
    if (n <= (model.isRegularised ? 0 : parameters.length)) {
      throw new Undetermined(
        `too few rows: ${n}, but ${parameters.join(", ")} with errors take ${parameters.length + 1}`,
      );
    }
    const scales = method.equalWeights && equalisingScales(months, method.equalWeights);
    const factorAt: Problem["factorAt"] = (origin, part) => this.factorOf(origin, part, scales);
    const estimate = method.huber ? withHuberWeights(estimatorOf(model)) : estimatorOf(model);
    await pause();
    return estimate({ model, months, start, scales, factorAt, onProgress, pause });
  }

  /** Σ (r/σ)² / (n − k): the a-posteriori variance of unit weight. Equal weights and Huber's play no part. */
  varianceFactor(months: Months, values: number[]): number {
    const [factor, k] = [this.factorOf(values, months, undefined), values.length];
    const predicted = factor.times(this.model.regressors ? values : values.map(() => 0));
    const misfit = Math.hypot(...factor.explained().map((z, i) => z - predicted[i]), factor.residualNorm());
    return misfit ** 2 / Math.max(1, rowsIn(months) - k);
  }

  /** That of a linear model is the same at every origin. */
  private factorOf(origin: number[], months: Months, scales: StationScales | undefined): TriangularFactor {
    const { model } = this;
    const { regressors } = model.holds?.whole ?? model;
    if (!regressors) return linearisedFactor(model, origin, months, scales);
    const factor = this.reduction.factorOf(months, regressors, scales);
    return model.holds ? factor.holding(model.holds.values) : factor;
  }

  /**
   * Returns a function that gives the values of a fit of all the parts but one. A direct fit has them from its factors.
   * An iterated one is refitted, or takes the jackknife's Newton step from the whole fit.
   */
  withoutEach(
    parts: readonly Months[],
    whole: Solution,
    { keepsWhole, rows }: FoldTerms,
  ): (part: number, solver: Solver) => Promise<number[]> {
    const { equalWeights } = this.method;
    const isSmall = rows * parts.length <= MAX_ROWS_REFITTED;
    const refit = async (part: number, solver: Solver): Promise<number[]> =>
      (await solver.solve(parts.toSpliced(part, 1).flat(), whole.values)).values;
    if (equalWeights && !keepsWhole.includes(equalWeights)) return refit;
    const exact = whole.withoutEach?.(parts);
    if (exact) return async (part) => exact(part);
    if (whole.posterior || isSmall) return refit;
    const shifts = shiftsWithoutEach(whole, parts, this.model);
    const mostRows = MAX_SHARE_FOR_ONE_STEP * sumOf(parts, rowsIn);
    return async (part, solver) =>
      shifts.length > 0 && rowsIn(parts[part]) <= mostRows
        ? whole.values.map((value, j) => value + shifts[part][j])
        : refit(part, solver);
  }
}

/** What each station's rows are multiplied by so that the weights of each station, or of each site, sum to one. */
export function equalisingScales(months: Months, unit: "station" | "site"): Map<string, number> {
  const scales = new Map<string, number>();
  for (const own of splitBy(months, unit).values()) {
    const scale = 1 / Math.sqrt(sumOf(own, ({ weight }) => weight));
    for (const { station } of own) scales.set(station.name, scale);
  }
  return scales;
}
