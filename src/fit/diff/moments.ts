// What a coefficient file keeps of its rows' weather, so that a later `diff` can say how far predictions move on it.

import type { Moments } from "../../models/coefficients/file.js";
import type { ModelValues } from "../../models/corrections/correction.js";
import { sumOf } from "../../support/collections.js";
import { TriangularFactor } from "../algebra/triangular-factor.js";
import { difference, dot } from "../algebra/vectors.js";
import { columnOf, linearise } from "../blocks/design.js";
import { type Reduction, regressorsOf } from "../blocks/reduction.js";
import { type Months, rowsIn, runsOf } from "../blocks/station-months.js";

/** For a nonlinear model: its own prediction less the background, and the derivative of that by a parameter. */
export const PREDICTION = "prediction";
export const partialBy = (parameter: string): string => `d/d ${parameter}`;

/** `unweighted` reduces the rows without their weights. */
export function momentsOf({ model, values }: ModelValues, months: Months, unweighted: Reduction): Moments {
  const regressors = regressorsOf([model]);
  if (model.regressors) return momentsIn(unweighted.factorOf(months, regressors), regressors, months);
  const quantities = [...regressors, ...model.parameters.map(partialBy), PREDICTION];
  const factor = new TriangularFactor(quantities.length);
  for (const rows of runsOf(months)) {
    const { jacobian, residuals } = linearise(model, values, rows, false);
    const predicted = difference(columnOf(rows, "zwd-anomaly", false), residuals);
    factor.addColumns([...regressors.map((name) => columnOf(rows, name, false)), ...jacobian, predicted]);
  }
  return momentsIn(factor, quantities, months);
}

/** Every digit counts, since the spread of an extra with a large mean lies in the last ones. */
function momentsIn(factor: TriangularFactor, quantities: string[], months: Months): Moments {
  const [columns, n] = [quantities.map((_, j) => factor.column(j)), rowsIn(months)];
  return { quantities, matrix: columns.map((a) => columns.map((b) => dot(a, b) / n)) };
}

/** √(Δᵀ M Δ), for a sum of multiples Δ of the quantities. Undefined if the moments lack one of them. */
export function rootMeanSquare(
  { quantities, matrix }: Moments,
  terms: readonly [string, number][],
): number | undefined {
  if (!terms.every(([name]) => quantities.includes(name))) return undefined;
  const multiples = quantities.map((quantity) =>
    sumOf(terms, ([name, multiple]) => (name === quantity ? multiple : 0)),
  );
  const square = sumOf(matrix.entries(), ([i, row]) =>
    sumOf(row.entries(), ([j, mean]) => multiples[i] * mean * multiples[j]),
  );
  return Math.sqrt(Math.max(0, square));
}
