// What goes into a prediction and what comes out.

import { isPlausibleTime } from "../../support/calendar.js";
import { usageError } from "../../support/errors.js";
import { vapourPressureOfHumidityHpa } from "../atmosphere/humidity.js";
import { PHYSICAL_RANGES, type Range, rangeFault } from "../atmosphere/physical-ranges.js";
import type { Conditions } from "../corrections/conditions.js";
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
  /** From 0 to 0.7 m. */
  zwdM: number;
  /** The standard deviation of `zwdM`; null where the file holds no error model. */
  sigmaM: number | null;
  backgroundZwdM: number;
  model: string;
  /** The group whose coefficients were used, or "global". */
  group: string;
  /** Empty when nothing is in doubt. */
  flags: Flag[];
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
  return value === undefined || value === null ? Number.NaN : checked(quantity, range, value);
}

export function readWeather(input: SitePredictionInput, at: Conditions): void {
  at.timeMs = input.time instanceof Date ? input.time.getTime() : Number.NaN;
  if (!isPlausibleTime(at.timeMs)) throw usageError("time must be a Date in the years 1900 to 2199");
  at.temperatureC = measured("temperatureC", PHYSICAL_RANGES.temperatureC, input.temperatureC);
  at.pressureHpa = measured("pressureHpa", PHYSICAL_RANGES.pressureHpa, input.pressureHpa);
  at.vapourPressureHpa = measured("vapourPressureHpa", PHYSICAL_RANGES.vapourPressureHpa, input.vapourPressureHpa);
  const humidityPct = measured("humidityPct", PHYSICAL_RANGES.humidityPct, input.humidityPct);
  if (Number.isNaN(humidityPct)) return;
  if (!Number.isNaN(at.vapourPressureHpa)) throw usageError("give a vapour pressure or a humidity, not both");
  if (Number.isNaN(at.temperatureC)) throw usageError("a relative humidity needs a temperature");
  at.vapourPressureHpa = vapourPressureOfHumidityHpa(humidityPct, at.temperatureC);
}

/** One of a series. */
export interface PredictionRow extends Prediction {
  station?: string;
  time?: string;
}
