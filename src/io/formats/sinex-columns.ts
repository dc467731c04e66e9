// What the columns of a SINEX_TRO solution mean. Producers' headers contradict their rows, so each claim is tested.

import { ZERO_CELSIUS_K } from "../../models/atmosphere/constants.js";
import { inRange, PHYSICAL_RANGES } from "../../models/atmosphere/physical-ranges.js";
import { plural } from "../../support/words.js";
import { toNative } from "../table/columns/units.js";

/** A value at or below this is missing. */
const GAP_MARK = -999;

export interface Solution {
  /** Names and scale factors from TROP/DESCRIPTION, and names from the comment line above the rows. */
  declared: string[];
  units: number[];
  commented: string[];
  /** The rows' values after station and epoch, `width` a row. */
  width: number;
  values: number[];
  firstLine: number;
}

/** Each with the scale factor that holds where the file declares none. */
const PARAMETERS = [
  { name: "TROTOT", column: "ztdM", factor: 1e3, offset: 0, range: PHYSICAL_RANGES.ztdM },
  { name: "TROWET", column: "producerZwdM", factor: 1e3, offset: 0, range: PHYSICAL_RANGES.zwdM },
  { name: "PRESS", column: "pressureHpa", factor: 1, offset: 0, range: PHYSICAL_RANGES.pressureHpa },
  { name: "TEMDRY", column: "temperatureC", factor: 1, offset: -ZERO_CELSIUS_K, range: PHYSICAL_RANGES.temperatureC },
  { name: "HUMREL", column: "humidityPct", factor: 1, offset: 0, range: PHYSICAL_RANGES.humidityPct },
] as const;
const HYDROSTATIC = { name: "TRODRY", factor: 1e3, offset: 0 };
const ERROR = /^(STDD?EV|SIG)/;
const SPELLINGS: Record<string, string> = { TRWET: "TROWET", TRTOT: "TROTOT", TEMPDRY: "TEMDRY" };

export const SINEX_COLUMNS = PARAMETERS.map(({ column }) => column);

function tidy(names: readonly string[]): string[] {
  return names
    .map((name) => name.replaceAll("_", "").toUpperCase())
    .map((name) => (Object.hasOwn(SPELLINGS, name) ? SPELLINGS[name] : name));
}

function medianOf(values: Float64Array): number {
  const present = values.filter((value) => !Number.isNaN(value)).sort();
  return present[present.length >> 1] ?? Number.NaN;
}

/** The values of each of `SINEX_COLUMNS` in native units, and the error of the delay. */
export function interpretSolution(
  solution: Solution,
  warn: (warning: string) => void,
  fault: (cause: string) => Error,
): { columns: Float64Array[]; sigmasM: Float64Array } {
  const { width, values, units } = solution;
  const [declared, commented] = [tidy(solution.declared), tidy(solution.commented)];
  const factorOf = (parameter: { name: string; factor: number }): number =>
    units[declared.indexOf(parameter.name)] || parameter.factor;
  const read = (
    names: readonly string[],
    parameter: { name: string; factor: number; offset: number },
  ): Float64Array => {
    const index = names.indexOf(parameter.name);
    const unit = { scale: 1 / factorOf(parameter), offset: parameter.offset };
    return Float64Array.from({ length: values.length / width }, (_, row) => {
      const value = index < 0 ? Number.NaN : values[row * width + index];
      return value <= GAP_MARK ? Number.NaN : toNative(value, unit);
    });
  };

  // The comment line stands over the rows, and is right where the two disagree, as in NGL's files.
  const lists = [commented, declared].filter(
    (names) => names.length === width && (names.includes("TROTOT") || names.includes("TROWET")),
  );
  if (lists.length === 0) {
    throw fault(
      `neither TROP/DESCRIPTION nor the comment line names the ${plural(width, "value")} of a row with a TROTOT or TROWET among them`,
    );
  }
  const tried = lists.map((names) => {
    const columns = PARAMETERS.map((parameter) => read(names, parameter));
    if (!names.includes("TROTOT")) columns[0] = read(names, HYDROSTATIC).map((dryM, row) => dryM + columns[1][row]);
    const medians = columns.map(medianOf);
    return {
      names,
      columns,
      medians,
      wrong: PARAMETERS.filter(({ range }, c) => !Number.isNaN(medians[c]) && !inRange(medians[c], range)),
    };
  });
  const { names, columns, medians, wrong } =
    tried.find((one) => !one.wrong.some(({ factor }) => factor > 1)) ?? tried[0];
  for (const parameter of wrong) {
    const c = PARAMETERS.indexOf(parameter);
    const written = Number(((medians[c] - parameter.offset) * factorOf(parameter)).toPrecision(5));
    if (parameter.name === "TEMDRY" && inRange(written, parameter.range)) {
      warn("TEMDRY is read in °C, since it cannot be in kelvin as the format asks.");
      columns[c] = read(names, { ...parameter, offset: 0 });
      continue;
    }
    const cause = `${parameter.name} is about ${written}, which is impossible in its declared unit (scale factor ${factorOf(parameter)})`;
    if (c === 0 || (c === 1 && Number.isNaN(medians[0]))) {
      throw fault(
        `${cause}: the header contradicts the rows. If they are in metres, set that entry of TROPO PARAMETER UNITS to 1`,
      );
    }
    warn(`${cause}, so it is not read.`);
    columns[c].fill(Number.NaN);
  }
  if (declared.length > 0 && PARAMETERS.some(({ name }) => names.indexOf(name) !== declared.indexOf(name))) {
    warn("the declared columns contradict the comment line above the rows, which is followed.");
  }
  // An error stands right of its value. The EPN declares a wrong scale for it, so it takes that of the delay.
  const delay = PARAMETERS[names.includes("TROTOT") ? 0 : 1];
  const error = names.indexOf(delay.name) + 1;
  const errorNames = names.map((name, index) => (index === error && ERROR.test(name) ? delay.name : ""));
  return { columns, sigmasM: read(errorNames, delay) };
}
