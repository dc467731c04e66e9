import { columnOf } from "../fit/blocks/design.js";
import { rowsIn, type StationMonth, UNIT_OF } from "../fit/blocks/station-months.js";
import type { Accounts } from "../fit/results.js";
import { equalisingScales } from "../fit/solvers/solver.js";
import { customCorrection } from "../models/corrections/index.js";
import { TEMPERATURE_HUMIDITY } from "../models/corrections/landskron.js";
import { requireOwnColumns } from "./checks/own-columns.js";
import { prepareFitRows, readRows } from "./fitting/rows.js";
import { equalWeightsOf } from "./fitting/set-up.js";
import { FIT_OPTIONS, type FitOptions } from "./options/fit.js";
import { INPUT_OPTIONS, type Input, type InputOptions } from "./options/input.js";
import { type AntennaOptions, POSITION_OPTIONS } from "./options/position.js";
import { checkOptions, type OptionTable } from "./options/table.js";
import { stopFor } from "./pipeline/doubted-rows.js";
import { refuseNormals } from "./pipeline/read-inputs.js";
import { Run } from "./pipeline/run.js";

export interface DesignOptions<I extends Input = string>
  extends InputOptions<I>,
    AntennaOptions,
    Pick<FitOptions, "weights" | "accept"> {
  /** As in `fit`. Default: T and e. */
  terms?: readonly string[];
}

/** Each array has an entry for each row, in order of station and time. */
export interface DesignResult extends Pick<Accounts, "rows" | "warnings" | "doubts"> {
  parameters: string[];
  /** One for each parameter. */
  columns: Float64Array[];
  /** The reference's wet delay less the background's, in metres. */
  y: Float64Array;
  /** Those that `fit` would use. All are 1 unless there is a `sigma_m` or the option `weights`. */
  weights: Float64Array;
  station: string[];
  /** The same label for stations within 10 km of each other. */
  site: string[];
  timeMs: Float64Array;
  synthetic: boolean;
}

const DESIGN_OPTIONS: OptionTable<DesignOptions<Input>> = {
  terms: FIT_OPTIONS.terms,
  weights: FIT_OPTIONS.weights,
  accept: FIT_OPTIONS.accept,
  ...POSITION_OPTIONS,
  ...INPUT_OPTIONS,
};

/**
 * The design matrix of some terms, on the screened rows that `fit` takes for them.
 *
 * @example
 * const { parameters, columns, y, site } = await design({ inputs: ["delays.csv"], terms: ["T", "e", "zwd0:cloud"] });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option or an unknown column, and of kind "data" for a file that
 * cannot be read, when no row is usable, or for a doubt that would stop `fit`.
 */
export async function design(given: DesignOptions<Input>): Promise<DesignResult> {
  const options = checkOptions(given, DESIGN_OPTIONS);
  const model = customCorrection(options.terms?.length ? options.terms : (TEMPERATURE_HUMIDITY.terms ?? []));
  return Run.of(options, async (run) => {
    const loaded = await readRows(options, [{ models: [model], grouping: [] }], [], run);
    refuseNormals(loaded.readings);
    requireOwnColumns(loaded, { models: [model], grouping: [], options });
    const { prepared, months } = await prepareFitRows(loaded, [model], options, run);
    const failure = stopFor(run.remarks.doubts());
    if (failure) throw failure;
    const joined = (valuesOf: (month: StationMonth) => ArrayLike<number>): Float64Array => {
      const values = new Float64Array(rowsIn(months));
      let row = 0;
      for (const month of months) {
        values.set(valuesOf(month), row);
        row += month.n;
      }
      return values;
    };
    const labels = (unit: "station" | "site"): string[] =>
      months.flatMap((month) => new Array(month.n).fill(UNIT_OF[unit](month)));
    const equalWeights = equalWeightsOf(options);
    const scales = equalWeights && equalisingScales(months, equalWeights);
    return {
      parameters: model.parameters,
      columns: (model.regressors ?? []).map((regressor) => joined((month) => columnOf(month, regressor, false))),
      y: joined((month) => columnOf(month, "zwd-anomaly", false)),
      weights: joined((month) =>
        columnOf(month, "offset", true).map((root) => (root * (scales?.get(month.station.name) ?? 1)) ** 2),
      ),
      station: labels("station"),
      site: labels("site"),
      timeMs: joined(({ source, n }) =>
        "series" in source ? source.series.timeMs.subarray(source.start, source.start + n) : [],
      ),
      synthetic: prepared.synthetic,
      rows: prepared.ledger.counts(),
      warnings: run.warnings,
      doubts: run.remarks.doubts(),
    };
  });
}
