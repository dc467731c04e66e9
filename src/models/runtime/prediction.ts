// What goes into a prediction and what comes out.

import { isPlausibleTime } from "../../support/calendar.js";
import { quote, usageError } from "../../support/errors.js";
import { vapourPressureOfHumidityHpa } from "../atmosphere/humidity.js";
import { PHYSICAL_RANGES, type Range, rangeFault } from "../atmosphere/physical-ranges.js";
import { HIGHEST_MISSING_MARK } from "../atmosphere/plausibility.js";
import type { Conditions } from "../corrections/conditions.js";
import { type Extra, MAX_EXTRA, nameOfExtra } from "../corrections/conditions.js";
import type { PredictionSource } from "./chain.js";
import type { Flag } from "./flags.js";

export interface PredictionInput {
  latDeg: number;
  lonDeg: number;
  /** Above the ellipsoid. */
  heightM: number;
  time: Date;
  temperatureC?: number;
  vapourPressureHpa?: number;
  /** Relative humidity, in place of `vapourPressureHpa`. */
  humidityPct?: number;
  pressureHpa?: number;
  /** The values of the user's own columns by name, and the labels of a file that is grouped by a column. */
  extras?: Readonly<Record<string, number | string | null | undefined>>;
  /** Asks for the slant delay too. */
  elevationDeg?: number;
  /** Picks the group in a file fitted by station. */
  station?: string;
  /** Overrides the model for this prediction. */
  model?: string;
}

/** With a site file, the position may be left out. */
export type SitePredictionInput = Partial<PredictionInput> & Pick<PredictionInput, "time">;

export interface Prediction {
  /** From 0 to 0.7 m. In a series, NaN where no model can answer. */
  zwdM: number;
  /** The standard deviation of `zwdM`; null where the file holds no error model. */
  sigmaM: number | null;
  backgroundZwdM: number;
  model: string;
  /** The group whose coefficients were used, or "global". */
  group: string;
  /** Empty when nothing is in doubt. */
  flags: Flag[];
  /** Whether a fit of the file, the published values or the background gave it. */
  source: PredictionSource;
  /** This and the following keys come with an elevation. */
  zhdM?: number;
  hydrostaticMapping?: number;
  wetMapping?: number;
  slantDelayM?: number;
}

export function checked(quantity: keyof typeof PHYSICAL_RANGES, range: Range, value: unknown): number {
  if (typeof value === "number" && value >= range[0] && value <= range[1]) return value;
  throw usageError(`${quantity} ${rangeFault(quantity, value)}`);
}

function measured(quantity: keyof typeof PHYSICAL_RANGES, range: Range, value: unknown): number {
  // A mark passes, to be flagged and cleared with the other implausible readings.
  if (typeof value === "number" && value <= HIGHEST_MISSING_MARK) return value;
  return value === undefined || value === null ? Number.NaN : checked(quantity, range, value);
}

export function checkedTime(time: unknown): number {
  if (time instanceof Date && isPlausibleTime(time.getTime())) return time.getTime();
  throw usageError("time must be a Date in the years 1900 to 2199");
}

export function readWeather(input: SitePredictionInput, at: Conditions): void {
  at.timeMs = checkedTime(input.time);
  at.temperatureC = measured("temperatureC", PHYSICAL_RANGES.temperatureC, input.temperatureC);
  at.pressureHpa = measured("pressureHpa", PHYSICAL_RANGES.pressureHpa, input.pressureHpa);
  at.vapourPressureHpa = measured("vapourPressureHpa", PHYSICAL_RANGES.vapourPressureHpa, input.vapourPressureHpa);
  const humidityPct = measured("humidityPct", PHYSICAL_RANGES.humidityPct, input.humidityPct);
  if (Number.isNaN(humidityPct)) return;
  if (!Number.isNaN(at.vapourPressureHpa)) throw usageError("give a vapour pressure or a humidity, not both");
  if (Number.isNaN(at.temperatureC)) throw usageError("a relative humidity needs a temperature");
  at.vapourPressureHpa = vapourPressureOfHumidityHpa(humidityPct, at.temperatureC);
}

function givenIn(extras: PredictionInput["extras"], name: string): number | string | undefined {
  return (extras && Object.hasOwn(extras, name) ? extras[name] : undefined) ?? undefined;
}

/** NaN is missing, as null and undefined are. */
export function readExtras(input: SitePredictionInput, wanted: readonly Extra[], at: Conditions): void {
  for (const extra of wanted) {
    const value = givenIn(input.extras, nameOfExtra(extra)) ?? Number.NaN;
    if (typeof value !== "number" || Math.abs(value) > MAX_EXTRA) {
      throw usageError(`the extra ${nameOfExtra(extra)} must be a finite number, not ${quote(String(value))}`);
    }
    at[extra] = value;
  }
}

export function labelIn(extras: PredictionInput["extras"], column: string): string | undefined {
  return givenIn(extras, column)?.toString();
}

/** One of a series. */
export interface PredictionRow extends Prediction {
  station?: string;
  time?: string;
}

/** Returns a function that tells of each name in `extras` that the file does not read, once. */
export function unknownExtrasCheck(
  known: readonly string[],
  warn: (message: string) => void,
): (input: SitePredictionInput) => void {
  const passed = new Set(known);
  return ({ extras }) => {
    for (const name in extras) {
      if (passed.has(name)) continue;
      passed.add(name);
      warn(
        `The coefficients read no extra ${quote(name)}, so it has no effect.${nearestTo(name, known)} They read ${known.join(", ") || "none"}.`,
      );
    }
  };
}

/** The runtime has no packages, and a file few extras, so the start of a name must do. */
function nearestTo(typed: string, known: readonly string[]): string {
  for (let length = typed.length; length > 0; length--) {
    const found = known.find((name) => name.toLowerCase().startsWith(typed.slice(0, length).toLowerCase()));
    if (found) return ` Did you mean ${found}?`;
  }
  return "";
}
