import type { Correction } from "../../models/corrections/correction.js";
import { ANOMALIES, type RegressorName } from "../../models/corrections/regressors.js";
import type { Quantity } from "../../observations/normals/normals.js";
import { TriangularFactor } from "../algebra/triangular-factor.js";
import { multiplyEach } from "../algebra/vectors.js";
import { threeColumnFactor } from "../fast/three-column-factor.js";
import { columnOf, linearise } from "./design.js";
import { type Months, type Rows, runsOf, type StationMonth, type StationRows } from "./station-months.js";

export type Anomaly = keyof typeof ANOMALIES;

/** The anomalies of the sensors that any of the models reads. */
export function anomaliesOf(models: readonly Correction[]): Anomaly[] {
  return (Object.keys(ANOMALIES) as Anomaly[]).filter((name) =>
    models.some(({ needs }) => needs.includes(ANOMALIES[name].of)),
  );
}

export function regressorsOf(models: readonly Correction[]): RegressorName[] {
  return [...new Set([...anomaliesOf(models), ...models.flatMap(({ regressors = [] }) => regressors)])];
}

export function factorOfRows(rows: Rows, quantities: readonly Quantity[], weighted: boolean): TriangularFactor {
  return TriangularFactor.ofColumns(quantities.map((quantity) => columnOf(rows, quantity, weighted)));
}

/** What each station's rows are multiplied by, under its name. */
export type StationScales = ReadonlyMap<string, number>;

/** The factor of all the months, from that of each. */
function mergeMonths<T extends StationRows>(
  width: number,
  months: readonly T[],
  factorOf: (part: T) => TriangularFactor,
  scales: StationScales | undefined,
): TriangularFactor {
  const total = new TriangularFactor(width);
  for (const part of months) total.merge(factorOf(part), scales?.get(part.station.name));
  return total;
}

/** The factor of a model's Jacobian and residuals at some values. `rootsOf` gives the roots of further weights. */
export function linearisedFactor(
  model: Correction,
  origin: number[],
  months: Months,
  scales: StationScales | undefined,
  rootsOf?: (rows: Rows) => Float64Array,
): TriangularFactor {
  const factorOf = (rows: Rows): TriangularFactor => {
    const { jacobian, residuals } = linearise(model, origin, rows, true);
    const columns = [...jacobian, residuals];
    const roots = rootsOf?.(rows);
    if (roots) for (const values of columns) multiplyEach(values, roots);
    return TriangularFactor.ofColumns(columns);
  };
  return mergeMonths(origin.length + 1, runsOf(months), factorOf, scales);
}

/** Reduces each month's rows once, to a factor of every regressor of the run. All linear fits then work from these. */
export class Reduction {
  private readonly quantities: Quantity[];
  private readonly hasThreeColumns: boolean;
  private readonly factors = new Map<StationMonth, TriangularFactor>();
  private readonly totals = new WeakMap<Months, TriangularFactor>();

  constructor(
    regressors: readonly RegressorName[],
    private readonly weighted = true,
  ) {
    this.quantities = [...regressors, "zwd-anomaly"];
    this.hasThreeColumns = regressors.join() === "T,e";
  }

  /** Reduces months ahead of their use. */
  prepare(months: Months): void {
    for (const part of months) this.factorOfMonth(part);
  }

  /** The factor of some regressors and the delay's anomaly. */
  factorOf(months: Months, regressors: readonly RegressorName[], scales?: StationScales): TriangularFactor {
    const width = this.quantities.length;
    const total = (!scales && this.totals.get(months)) || mergeMonths(width, months, this.factorOfMonth, scales);
    if (!scales) this.totals.set(months, total);
    return total.selectColumns([...regressors.map((name) => this.quantities.indexOf(name)), width - 1]);
  }

  private readonly factorOfMonth = (part: StationMonth): TriangularFactor => {
    const known = this.factors.get(part);
    if (known) return known;
    const factor =
      (this.hasThreeColumns && threeColumnFactor(part)) || factorOfRows(part, this.quantities, this.weighted);
    if (!part.whole) this.factors.set(part, factor);
    return factor;
  };
}
