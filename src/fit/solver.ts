import type { Correction } from "../models/correction.js";
import { type Cell, rowsIn } from "./cells.js";
import { heightOf, linearise } from "./design.js";
import { absorbRows, columnNorm, emptyFactor, type Factor, leaveOneOut } from "./factor.js";
import { type HuberLimit, huberLimit, huberRoots } from "./huber.js";
import { requireFullRank, solvePart, Undetermined } from "./least-squares.js";
import { loadMinimiser, type Minimiser, valuesOf } from "./nonlinear.js";
import { mergeCells, type Reduction } from "./reduction.js";

export interface Method {
  stationWeights: boolean;
  huber: boolean;
}

export interface Solution {
  values: number[];
  /** The problem with its final weights and Jacobian: of all the cells, and of any part of them. */
  factor: Factor;
  factorOf(cells: readonly Cell[]): Factor;
  iterations?: number;
  stopReason?: string;
}

const MOST_REWEIGHTINGS = 300;

/** Fits one model to any set of cells. */
export class Solver {
  readonly model: Correction;
  private readonly method: Method;
  private readonly minimise: Minimiser | undefined;
  private readonly reduction: Reduction;

  static async create(model: Correction, method: Method, reduction: Reduction): Promise<Solver> {
    return new Solver(model, method, reduction, model.regressors ? undefined : await loadMinimiser());
  }

  private constructor(model: Correction, method: Method, reduction: Reduction, minimise: Minimiser | undefined) {
    this.model = model;
    this.method = method;
    this.reduction = reduction;
    this.minimise = minimise;
  }

  solve(cells: readonly Cell[], start = this.model.start): Solution {
    const { parameters } = this.model;
    const n = rowsIn(cells);
    if (n <= parameters.length) {
      throw new Undetermined(
        `too few rows: ${n}, but ${parameters.join(", ")} with errors take ${parameters.length + 1}`,
      );
    }
    const scales = this.method.stationWeights ? stationScales(cells) : undefined;
    let solution = this.solveWeighted(cells, start, scales, undefined);
    if (!this.method.huber) return solution;

    for (let iterations = 1; iterations <= MOST_REWEIGHTINGS; iterations++) {
      const before = solution;
      const huber = huberLimit(this.model, before.values, cells);
      if (huber.limit === 0) return { ...before, iterations, stopReason: "converged: most residuals are zero" };
      solution = this.solveWeighted(cells, before.values, scales, huber);
      const effect = (values: number[]): number =>
        Math.hypot(...values.map((v, j) => v * columnNorm(before.factor, j)));
      const change = effect(solution.values.map((value, j) => value - before.values[j]));
      if (change <= 1e-9 * effect(solution.values) + 1e-9 * huber.limit) {
        return { ...solution, iterations, stopReason: "converged: reweighting no longer moves the values" };
      }
    }
    throw new Undetermined(`Huber's reweighting did not converge in ${MOST_REWEIGHTINGS} iterations`);
  }

  /** Returns a function that gives the values of a fit of all the parts but one. */
  withoutEach(parts: readonly Cell[][], whole: Solution, partsAreStations: boolean): (part: number) => number[] {
    const { huber, stationWeights } = this.method;
    if (this.minimise || huber || (stationWeights && !partsAreStations)) {
      return (part) => this.solve(parts.filter((_, i) => i !== part).flat(), whole.values).values;
    }
    const others = leaveOneOut(parts.map((cells) => whole.factorOf(cells)));
    return (part) => solvePart(others[part], whole.factor, this.model.parameters);
  }

  private solveWeighted(
    cells: readonly Cell[],
    start: number[],
    scales?: Map<string, number>,
    huber?: HuberLimit,
  ): Solution {
    const { parameters, regressors } = this.model;
    const factorAt = (origin: number[], part: readonly Cell[]): Factor => {
      if (regressors && !huber) return this.reduction.factorOf(part, regressors, scales);
      return mergeCells(parameters.length + 1, part, (cell) => this.reduce(cell, origin, huber), scales);
    };
    if (this.minimise) {
      const minimum = this.minimise((values) => factorAt(values, cells), start, parameters);
      return { ...minimum, values: valuesOf(minimum), factorOf: (part) => factorAt(minimum.origin, part) };
    }
    const origin = this.model.start;
    const factor = factorAt(origin, cells);
    requireFullRank(factor, parameters);
    return { values: valuesOf({ origin, factor }), factor, factorOf: (part) => factorAt(origin, part) };
  }

  private reduce(cell: Cell, origin: number[], huber: HuberLimit | undefined): Factor {
    const rows = heightOf(cell);
    const roots = huber && huberRoots(this.model, huber, cell);
    const block = linearise(this.model, origin, cell, true);
    if (roots) for (let j = 0; j <= origin.length; j++) for (let i = 0; i < rows; i++) block[j * rows + i] *= roots[i];
    const factor = emptyFactor(origin.length + 1);
    absorbRows(factor, block, rows);
    return factor;
  }
}

/** What each station's rows are multiplied by so that its weights sum to one. */
function stationScales(cells: readonly Cell[]): Map<string, number> {
  const sums = new Map<string, number>();
  for (const { station, weight } of cells) sums.set(station.name, (sums.get(station.name) ?? 0) + weight);
  return new Map([...sums].map(([name, sum]) => [name, 1 / Math.sqrt(sum)]));
}
