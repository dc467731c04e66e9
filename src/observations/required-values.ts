import type { Sensor } from "../models/corrections/conditions.js";
import { isExtra, type Measured } from "../models/corrections/conditions.js";
import { dropCode, markDropped, markMissingDropped, type Reason } from "./drop-reasons.js";
import { isLocated, type Series } from "./table.js";

export interface Needs {
  sensors: readonly Measured[];
  coordinates: boolean;
  /** Whether the table's own background columns are used. */
  ownBackground: boolean;
  sigma: boolean;
}

const LACKING: Record<Sensor, Reason> = {
  temperatureC: "no-temperature",
  vapourPressureHpa: "no-humidity",
  pressureHpa: "no-pressure",
};

export const DELAY_COLUMNS = ["zwdM", "ztdM", "producerZwdM", "pwvMm", "poorDelay"] as const;
export const BACKGROUND_COLUMNS = ["backgroundZwdM", "backgroundTemperatureC", "backgroundVapourPressureHpa"] as const;
export const GRID_COLUMNS = [...BACKGROUND_COLUMNS, "backgroundPressureHpa"] as const;

export function reasonForLacking(measured: Measured): Reason {
  return isExtra(measured) ? "no-extra" : LACKING[measured];
}

export function requireSensors(series: Series, sensors: readonly Measured[]): void {
  for (const sensor of sensors) markMissingDropped(series, series.columns[sensor], reasonForLacking(sensor));
}

/** Marks the rows that lack a value which the run needs. */
export function requireValues(series: Series, needs: Needs): void {
  const { columns, timeMs } = series;
  const { zwdM, ztdM, sigmaM } = columns;
  const located = isLocated(series.site);
  if (needs.coordinates && !located) markDropped(series, dropCode("no-coordinates"));
  if (ztdM) {
    const cause = dropCode(located ? "no-pressure" : "no-coordinates");
    for (let i = 0; i < ztdM.length; i++) {
      if (!Number.isNaN(ztdM[i]) && (!zwdM || Number.isNaN(zwdM[i]))) markDropped(series, cause, i, i + 1);
    }
  }
  for (const [i, pwvMm] of columns.pwvMm?.entries() ?? []) {
    if (!Number.isNaN(pwvMm) && !Number.isFinite(zwdM?.[i])) markDropped(series, dropCode("no-temperature"), i, i + 1);
  }
  markMissingDropped(series, zwdM, "no-delay");
  requireSensors(series, needs.sensors);
  if (needs.ownBackground) {
    for (const name of BACKGROUND_COLUMNS) markMissingDropped(series, columns[name], "no-background");
  }
  if (needs.sigma) {
    const code = dropCode("no-sigma");
    for (let i = 0; i < timeMs.length; i++) if (!(sigmaM && sigmaM[i] > 0)) markDropped(series, code, i, i + 1);
  }
}

/** Whether any row has both a wet delay and the named value. */
export function anyDelayWith(table: readonly Series[], name: Measured | "sigmaM"): boolean {
  return table.some(({ columns }) =>
    columns[name]?.some((value, i) => !Number.isNaN(value + Number(columns.zwdM?.[i]))),
  );
}
