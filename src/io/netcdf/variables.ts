// Which variable of a NetCDF file holds which field, and which of its values a quality variable rejects.

import type { ReadOptions } from "../format.js";
import { CHOOSABLE_FIELDS, HEIGHT, STATION, TIME_PARTS } from "../table/columns/fields.js";
import type { Matches } from "../table/columns/match.js";
import { matchColumns } from "../table/columns/match-columns.js";
import { ownFields } from "../table/columns/own-columns.js";
import { plainWord } from "../table/columns/units.js";
import { arm } from "../table/services/arm.js";
import { era5 } from "../table/services/era5.js";
import type { Service } from "../table/services/service.js";
import { readValues, unpacker } from "./cf.js";
import { type Dataset, type Fault, numberAttribute, sizeOf, textAttribute, type Variable } from "./dataset.js";

const [ROLE] = STATION.standardNames;
const TALLEST_MAST_M = 10;

export function serviceOf(dataset: Dataset): Service | undefined {
  const names = [dataset, ...dataset.variables].flatMap(({ attributes }) => [...attributes.keys()]);
  const history = textAttribute(dataset, "history") ?? "";
  const word = plainWord([...dataset.variables.map(({ name }) => name), ...names, history].join());
  return [arm, era5].find(({ attributes, header }) =>
    attributes ? attributes.every((name) => textAttribute(dataset, name)) : header.every((part) => part.test(word)),
  );
}

export function matchVariables(
  variables: readonly Variable[],
  options: ReadOptions,
  service: Service | undefined,
): Matches {
  const candidates = variables.map((variable) => {
    const unit = textAttribute(variable, "units");
    const byUnit =
      / since /i.test(unit ?? "") && !variables.some(({ name }) => /^time$/i.test(name)) ? "time" : undefined;
    const role = textAttribute(variable, "cf_role") === ROLE ? ROLE : undefined;
    // Converters from GRIB write "unknown" where CF has no name.
    const standardName = textAttribute(variable, "standard_name")?.replace(/^unknown$/, "") || undefined;
    return {
      name: variable.name,
      unit,
      standardName: role ?? standardName ?? byUnit,
      longName: textAttribute(variable, "long_name"),
    };
  });
  const fields = [...CHOOSABLE_FIELDS, TIME_PARTS.mjd, ...ownFields(options.own)];
  const matches = matchColumns(candidates, fields, options.columns, service);
  const height = matches.byField.get(HEIGHT);
  if (!height || height.chosen || !isAboveGround(variables[height.index])) return matches;
  return matchColumns(candidates, fields, [...options.columns, { field: HEIGHT.key, text: "-" }], service);
}

/** CF's height, at the few metres at which a sensor stands. */
function isAboveGround(variable: Variable): boolean {
  if (textAttribute(variable, "standard_name") !== "height" || variable.type === "text" || sizeOf(variable.shape) === 0)
    return false;
  const first = variable.read(
    variable.shape.map(() => 0),
    variable.shape.map(() => 1),
  )[0];
  return unpacker(variable)(first) <= TALLEST_MAST_M;
}

/** Empties the values in whose qc_ variable a bit is set that ARM assesses as bad. Returns how many. */
export function rejectFlagged(values: Float64Array, variable: Variable, dataset: Dataset, fault: Fault): number {
  const quality = dataset.variables.find(({ name }) => name === `qc_${variable.name}`);
  if (!quality || String(quality.shape) !== String(variable.shape)) return 0;
  const listed = textAttribute(quality, "flag_assessments")?.split(/[\s,]+/) ?? [];
  const masks = numberAttribute(quality, "flag_masks");
  let bad = 0;
  for (let bit = 0; bit < 32; bit++) {
    const name = `bit_${bit + 1}_assessment`;
    const assessment =
      textAttribute(quality, name) ?? listed[masks.indexOf(2 ** bit)] ?? textAttribute(dataset, `qc_${name}`);
    if (/^(bad|incorrect)$/i.test(assessment ?? "")) bad |= 1 << bit;
  }
  let rejected = 0;
  for (const [i, bits] of readValues(quality, fault).entries()) {
    if ((bits & bad) === 0 || Number.isNaN(values[i])) continue;
    values[i] = Number.NaN;
    rejected++;
  }
  return rejected;
}
