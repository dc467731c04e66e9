// Finds the parts of a weather model on pressure levels, in ERA5's old layout or its current one.
import { GRAVITY_M_PER_S2, ZERO_CELSIUS_K } from "../../../models/atmosphere/constants.js";
import { quote } from "../../../support/errors.js";
import { findUnit, UNITS, type Unit } from "../../table/columns/units.js";
import { readValues, unpacker } from "../cf.js";
import { type Dataset, type Fault, textAttribute, type Variable } from "../dataset.js";
import { frameOf, type GridField, type GridFrame, horizontalAxes, levelAxis, runsAlong } from "./frame.js";

const ORDER =
  "Order geopotential, temperature and specific humidity on all pressure levels (the data set reanalysis-era5-pressure-levels)";
/** In the tropics the air above 300 hPa still holds a millimetre or two of delay. */
const HIGHEST_NEEDED_HPA = 200;
const WIDEST_LAYER_HPA = 100;

const unit = (spellings: RegExp, scale = 1, offset = 0): Unit => ({ name: "", spellings, scale, offset });

/** Their units lead to SI units, and the first holds where none is stated. */
const QUANTITIES = [
  {
    label: "geopotential",
    names: ["z", "gh", "hgt", "zg", "geopotential", "geopotential_height"],
    units: [unit(/^(m2s2|jkg1?)$/), unit(/^(gpm|(geopotential)?(m|met(er|re)s?))$/, GRAVITY_M_PER_S2)],
  },
  {
    label: "temperature",
    names: ["t", "ta", "air_temperature"],
    units: [unit(/^(deg(rees?)?)?(k|kelvins?)$/), unit(UNITS.temperature[0].spellings, 1, ZERO_CELSIUS_K)],
  },
  {
    label: "specific humidity",
    names: ["q", "hus", "specific_humidity"],
    units: [unit(/^(kgkg1?|gg1?|1)$/), unit(/^gkg1?$/, 1e-3)],
  },
];

export interface LevelLayout extends GridFrame {
  /** Geopotential, temperature and specific humidity, in SI units. */
  fields: GridField[];
  /** The name of the dimension. */
  level: string;
  pressuresHpa: Float64Array;
  warnings: string[];
}

export function levelLayout(dataset: Dataset, fault: Fault): LevelLayout {
  const [lat, lon] = horizontalAxes(dataset) ?? [];
  const level = levelAxis(dataset);
  if (!lat || !lon || !level) throw fault(`this gridded file has no pressure levels. ${ORDER}`);
  const { pressuresHpa, warnings } = pressuresOf(level, fault);

  const found = QUANTITIES.map(({ names }) =>
    dataset.variables.find(
      (variable) =>
        runsAlong(variable, [lat, lon, level]) &&
        names.some((name) => name === variable.name.toLowerCase() || name === textAttribute(variable, "standard_name")),
    ),
  );
  const missing = QUANTITIES.filter((_, i) => !found[i]).map(({ label, names }) => `${label} (${names[0]})`);
  if (missing.length > 0) throw fault(`the file lacks ${missing.join(" and ")}. ${ORDER}`);
  const fields = found.flatMap((variable, i) => (variable ? [fieldOf(variable, QUANTITIES[i].units, fault)] : []));

  const frame = frameOf(
    dataset,
    fields.map(({ variable }) => variable),
    [lat, lon, level],
    fault,
  );
  return { ...frame, fields, level: level.dimensions[0], pressuresHpa, warnings };
}

function pressuresOf(level: Variable, fault: Fault): { pressuresHpa: Float64Array; warnings: string[] } {
  const unit = findUnit(UNITS.pressure, textAttribute(level, "units") ?? "");
  if (!unit) {
    const isModelLevel = /model.level|hybrid/i.test(
      `${level.name} ${textAttribute(level, "long_name")} ${textAttribute(level, "standard_name")}`,
    );
    throw fault(
      `${isModelLevel ? "the file is on model levels, not pressure levels" : `${level.name} has no unit of pressure, so these may be model levels`}. ${ORDER}`,
    );
  }
  const pressuresHpa = readValues(level, fault).map((value) => value * unit.scale);
  const sorted = pressuresHpa.slice().sort();
  if (sorted.length < 2 || sorted.some((hpa, k) => !(hpa > (sorted[k - 1] ?? 0)))) {
    throw fault(`the file needs several distinct pressure levels. ${ORDER}`);
  }
  if (sorted[0] > HIGHEST_NEEDED_HPA) {
    throw fault(
      `the levels stop at ${sorted[0]} hPa, without the upper troposphere; they must reach ${HIGHEST_NEEDED_HPA} hPa. ${ORDER}`,
    );
  }
  const coarse = sorted.some((hpa, k) => hpa - sorted[k - 1] > WIDEST_LAYER_HPA);
  return {
    pressuresHpa,
    warnings: coarse
      ? [`has levels more than ${WIDEST_LAYER_HPA} hPa apart, which can cost a centimetre of delay. ${ORDER}.`]
      : [],
  };
}

function fieldOf(variable: Variable, units: readonly Unit[], fault: Fault): GridField {
  const text = textAttribute(variable, "units");
  const found = text === undefined ? units[0] : findUnit(units, text);
  if (!found || variable.type === "text") throw fault(`${variable.name} has the unknown unit ${quote(text ?? "")}`);
  const unpack = unpacker(variable);
  return { variable, unpack: (stored) => unpack(stored) * found.scale + found.offset };
}
