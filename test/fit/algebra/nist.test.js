// NIST's Statistical Reference Datasets, with their certified values.
import { expect, it } from "vitest";
import {
  classicalCovariance,
  requireFullRank,
  standardErrorsOf,
  Undetermined,
} from "../../../src/fit/algebra/least-squares.js";
import { minimise, valuesOf } from "../../../src/fit/algebra/nonlinear.js";
import { TriangularFactor } from "../../../src/fit/algebra/triangular-factor.js";
import { leastSquares } from "../../../src/index.js";
import { data, textOf, withReference } from "../../helpers/files.js";

function load(path) {
  const lines = textOf(data(`nist/${path}.dat`)).split(/\r?\n/);
  const numbers = (line) => line.trim().split(/\s+/).map(Number);
  const parameters = lines
    .slice(0, 60)
    .flatMap((line) => /^\s*(?:B\d+|b\d+ =)\s+([-\d].*)/.exec(line)?.[1] ?? [])
    .map(numbers);
  return {
    parameters,
    rows: lines
      .slice(60)
      .filter((line) => line.trim())
      .map(numbers),
  };
}

/** In blocks that are then merged, as a fit does it. */
function reduce(rows) {
  const total = new TriangularFactor(rows[0].length);
  for (let start = 0; start < rows.length; start += 12) {
    const block = rows.slice(start, start + 12);
    total.merge(TriangularFactor.ofColumns(rows[0].map((_, j) => Float64Array.from(block, (row) => row[j]))));
  }
  return total;
}

const digits = (values, certified) =>
  Math.min(...values.map((value, j) => -Math.log10(Math.abs(value / certified[j] - 1))));

/** The correct digits, by the worse of the fit's own way and `leastSquares`. */
function solveLinear(name) {
  const { parameters, rows } = load(`linear/${name}`);
  const design = (x) =>
    name === "Longley" ? [1, ...x] : name.startsWith("NoInt") ? x : parameters.map((_, power) => x[0] ** power);
  const factor = reduce(rows.map(([y, ...x]) => [...design(x), y]));
  requireFullRank(
    factor,
    parameters.map((_, j) => `B${j}`),
  );
  const inBlocks = {
    values: factor.solve(),
    standardErrors: standardErrorsOf(classicalCovariance(factor, rows.length)),
  };
  const inPublic = leastSquares({
    columns: parameters.map((_, j) => rows.map(([, ...x]) => design(x)[j])),
    y: rows.map(([y]) => y),
  });
  const leastDigits = (key, column) =>
    Math.min(
      ...[inBlocks, inPublic].map((result) =>
        digits(
          result[key],
          parameters.map((row) => row[column]),
        ),
      ),
    );
  return { values: leastDigits("values", 0), errors: leastDigits("standardErrors", 1) };
}

const { exp } = Math;
const NONLINEAR = {
  BoxBOD: ([a, b], x) => a * (1 - exp(-b * x)),
  Chwirut2: ([a, b, c], x) => exp(-a * x) / (b + c * x),
  DanWood: ([a, b], x) => a * x ** b,
  Gauss1: ([a, b, c, d, e, f, g, h], x) =>
    a * exp(-b * x) + c * exp(-(((x - d) / e) ** 2)) + f * exp(-(((x - g) / h) ** 2)),
  MGH09: ([a, b, c, d], x) => (a * (x * x + x * b)) / (x * x + x * c + d),
  Misra1a: ([a, b], x) => a * (1 - exp(-b * x)),
  Rat43: ([a, b, c, d], x) => a / (1 + exp(b - c * x)) ** (1 / d),
  Thurber: ([a, b, c, d, e, f, g], x) => (a + b * x + c * x ** 2 + d * x ** 3) / (1 + e * x + f * x ** 2 + g * x ** 3),
};

withReference("NIST's sets", () => {
  it.each(["Norris", "Pontius", "NoInt1", "NoInt2", "Longley"])(
    "%s: 9 digits of values and standard errors",
    (name) => {
      const { values, errors } = solveLinear(name);
      expect(Math.min(values, errors)).toBeGreaterThanOrEqual(9);
    },
  );

  it.each(["Filip", "Wampler1", "Wampler2", "Wampler3", "Wampler4", "Wampler5"])(
    "%s: 5 digits of the values",
    (name) => {
      expect(solveLinear(name).values).toBeGreaterThanOrEqual(5);
    },
  );

  it("nonlinear: 6 digits in 15 of 16 runs or more, and an error in any other", async () => {
    const failures = [];
    for (const [name, model] of Object.entries(NONLINEAR)) {
      const { parameters, rows } = load(`nonlinear/${name}`);
      const slope = (values, j, x) => {
        const step = 1e-6 * Math.abs(values[j]) || 1e-9;
        return (model(values.with(j, values[j] + step), x) - model(values.with(j, values[j] - step), x)) / (2 * step);
      };
      const factorAt = (values) =>
        reduce(rows.map(([y, x]) => [...values.map((_, j) => slope(values, j, x)), y - model(values, x)]));
      for (const start of [0, 1]) {
        try {
          const values = valuesOf(
            await minimise(
              factorAt,
              parameters.map((row) => row[start]),
              parameters.map((_, j) => `b${j + 1}`),
            ),
          );
          expect(
            digits(
              values,
              parameters.map((row) => row[2]),
            ),
            `${name} ${start + 1}`,
          ).toBeGreaterThanOrEqual(6);
        } catch (error) {
          if (!(error instanceof Undetermined)) throw error;
          failures.push(`${name} from start ${start + 1}: ${error.message}`);
        }
      }
    }
    console.info(`NIST nonlinear runs that report a failure: ${failures.join("; ") || "none"}`);
    expect(failures.length).toBeLessThanOrEqual(1);
  });
});

it("names the parameters of a rank-deficient design", () => {
  const rows = [1, 2, 3, 5, 8].map((x) => [x, x * x, 0.1 * x, x % 2]);
  expect(() => requireFullRank(reduce(rows), ["A", "B", "C"])).toThrow(/cannot tell A from C/);
});

it("reports an iteration that does not converge", async () => {
  // A Jacobian of the wrong sign points every step uphill.
  await expect(
    minimise(([a]) => reduce([1, 2, 3].map((x) => [-x, 2 * x + (x % 2) - a * x])), [0], ["a"]),
  ).rejects.toThrow(/did not converge/);
});
