import { messageOf, TropofitError } from "../../support/errors.js";
import * as is from "../../support/shape.js";
import type { Correction } from "../corrections/correction.js";
import { findCorrection } from "../corrections/index.js";
import {
  COEFFICIENT_FORMAT,
  COEFFICIENT_FORMAT_VERSION,
  type CoefficientFile,
  type Coefficients,
  type ModelEntry,
  SITE_FORMAT,
} from "./file.js";
import { GROUPING_KINDS } from "./grouping.js";
import { migrated } from "./migrate.js";

export const backgroundShape = is.objectWith({
  model: is.text,
  resolutionDeg: is.nullable(is.number),
  fingerprint: is.nullable(is.text),
});
export const rowsShape = is.objectWith({ read: is.count, used: is.count, dropped: is.recordOf(is.count) });
export const inputsShape = is.listOf(
  is.objectWith({
    name: is.text,
    sha256: is.text,
    madeFrom: is.optional(is.listOf(is.text)),
    options: is.optional(is.objectWith({})),
  }),
);

export const trainingShape = is.objectWith({
  ranges: is.recordOf(is.listOf(is.number, 2)),
  months: is.listOf(is.count),
});

const errorModel = is.objectWith({ constantM: is.notNegative, slope: is.notNegative });
const named = is.objectWith({ parameters: is.listOf(is.text), units: is.listOf(is.text) });
const region = is.objectWith({ name: is.text, polygons: is.listOf(is.listOf(is.listOf(is.listOf(is.number, 2)))) });

const fileShape = is.objectWith({
  id: is.optional(is.nullable(is.text)),
  version: is.optional(is.nullable(is.text)),
  background: backgroundShape,
  models: is.recordOf(
    is.objectWith({
      terms: is.optional(is.listOf(is.text)),
      global: named,
      groups: is.optional(is.recordOf(named)),
      behindPublished: is.optional(is.flag),
    }),
  ),
  servingOrder: is.optional(is.listOf(is.text)),
  withdrawnPublished: is.optional(is.objectWith({ models: is.listOf(is.text), everywhere: is.flag })),
  grouping: is.optional(
    is.listOf(
      is.objectWith({
        kind: is.oneOf([...GROUPING_KINDS.keys()]),
        step: is.optional(is.must("above zero", (step) => typeof step === "number" && step > 0)),
        edges: is.optional(is.listOf(is.number)),
        regions: is.optional(is.listOf(region)),
        name: is.optional(is.text),
        labels: is.optional(is.recordOf(is.text)),
      }),
    ),
  ),
  uncorrected: is.optional(is.objectWith({ errorModel })),
  typicalAnomalies: is.optional(is.recordOf(is.notNegative)),
  training: is.optional(trainingShape),
  stationSites: is.optional(is.recordOf(is.objectWith({ latDeg: is.number, lonDeg: is.number, heightM: is.number }))),
  rows: is.optional(is.nullable(rowsShape)),
  doubts: is.optional(
    is.listOf(
      is.objectWith({
        kind: is.text,
        station: is.nullable(is.text),
        detail: is.text,
        sensor: is.optional(is.text),
        outcome: is.optional(is.text),
      }),
    ),
  ),
  provenance: is.optional(
    is.objectWith({
      options: is.optional(is.objectWith({})),
      timeSpan: is.optional(is.objectWith({ from: is.time, to: is.time })),
      inputs: is.optional(inputsShape),
      stationSpans: is.optional(is.recordOf(is.listOf(is.time, 2))),
      priorSpans: is.optional(is.listOf(is.objectWith({ station: is.nullable(is.text), from: is.time, to: is.time }))),
      credits: is.optional(is.listOf(is.text)),
    }),
  ),
});

/** Checks everything that a prediction, a validation or a comparison reads from a coefficient file. */
export function checkCoefficients(value: unknown): CoefficientFile {
  if (is.isObject(value) && value.format === SITE_FORMAT) {
    throw new TropofitError("a site file serves only to predict. Give the coefficient file that it was exported from");
  }
  is.checkFormat(value, COEFFICIENT_FORMAT, COEFFICIENT_FORMAT_VERSION);
  fileShape(value, "");
  const file = value as CoefficientFile;
  if (Object.keys(file.models).length === 0) throw new TropofitError("models is empty");
  for (const { kind, step, edges, regions, name } of file.grouping ?? []) {
    if (GROUPING_KINDS.get(kind)?.stepUnit && !edges) is.number(step, `the step of grouping ${kind}`);
    if (kind === "column") is.text(name, "the name of grouping column");
    if (kind === "regions" && !regions?.every(({ polygons }) => polygons.every((rings) => rings.length > 0))) {
      throw new TropofitError("grouping regions needs its polygons");
    }
  }
  return migrated({ ...file, id: file.id ?? null, version: file.version ?? null }, checkModels);
}

function checkModels(file: CoefficientFile): void {
  for (const [name, entry] of Object.entries(file.models)) {
    const { global, groups = {} } = entry;
    const correction = correctionOf(name, entry);
    if (!correction) {
      throw new TropofitError(
        `models.${name} with the parameters ${global.parameters.join(", ")} is no model that this tropofit knows. ` +
          "If a newer one wrote the file, upgrade tropofit",
      );
    }
    checkEstimate(global, correction, `models.${name}.global`);
    for (const [group, estimate] of Object.entries(groups)) {
      if (!file.grouping?.length) throw new TropofitError(`models.${name} has groups, but grouping is missing`);
      checkEstimate(estimate, correction, `models.${name}.groups.${group}`);
    }
  }
}

/** Terms that cannot be read are the file's fault, and not the caller's. */
function correctionOf(name: string, entry: ModelEntry): Correction | undefined {
  try {
    return findCorrection(name, entry);
  } catch (error) {
    throw new TropofitError(`models.${name}.terms: ${messageOf(error)}`);
  }
}

function checkEstimate(
  estimate: Coefficients,
  expected: Pick<Coefficients, "parameters" | "units">,
  path: string,
): void {
  const k = expected.parameters.length;
  const q = estimate.moments?.quantities?.length;
  const exactly = (names: string[]): is.Shape => is.must(names.join(", "), (found) => String(found) === String(names));
  is.objectWith({
    parameters: exactly(expected.parameters),
    units: exactly(expected.units),
    values: is.listOf(is.number, k),
    covariance: is.optional(is.nullable(is.listOf(is.listOf(is.number, k), k))),
    standardErrors: is.optional(is.nullable(is.listOf(is.notNegative, k))),
    confidence95: is.optional(is.nullable(is.listOf(is.listOf(is.number, 2), k))),
    errorModel: is.optional(is.nullable(errorModel)),
    withdrawn: is.optional(is.flag),
    months: is.optional(is.listOf(is.count)),
    moments: is.optional(
      is.objectWith({
        quantities: is.listOf(is.text),
        matrix: is.listOf(is.listOf(is.number, q), q),
        predictedM: is.optional(is.listOf(is.number, 2)),
      }),
    ),
  })(estimate, path);
  estimate.covariance?.forEach((row, i, matrix) => {
    const fits = (value: number, j: number): boolean => {
      const bound = Math.sqrt(row[i] * matrix[j][j]);
      return Math.abs(value) <= bound * 1.001 && Math.abs(value - matrix[j][i]) <= bound * 1e-6;
    };
    if (!(row[i] >= 0 && row.every(fits))) {
      throw new TropofitError(
        `${path}.covariance must be symmetric, with no negative variance or correlation beyond 1`,
      );
    }
  });
}
