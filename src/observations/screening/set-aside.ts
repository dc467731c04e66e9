// In a series to predict from, a faulty reading costs no row: it counts as missing.

import { ALL_SENSORS } from "../../models/corrections/conditions.js";
import { inheritFaults } from "../drop-reasons.js";
import { type Finding, findingsOf, periodsIn } from "../ledger.js";
import { SENSOR_OF, type Series } from "../table.js";
import { markImpossible } from "./screen.js";

/** Makes the readings with a fault missing, and returns what was found. The series' faults then mark their rows. */
export function setFaultsAside(series: Series): Finding[] {
  return ALL_SENSORS.flatMap((sensor) => {
    const [values, faults] = [series.columns[sensor], series.faults[SENSOR_OF[sensor]]];
    if (!faults) return [];
    for (let row = 0; row < faults.length; row++) {
      if (!values || Number.isNaN(values[row])) faults[row] = 0;
      else if (faults[row] !== 0) values[row] = Number.NaN;
    }
    // A humidity that is wrong through its temperature is no finding of its own.
    return findingsOf(series, periodsIn(series, faults)).filter((finding) => finding.sensor === SENSOR_OF[sensor]);
  });
}

/** For each row, the code of a fault in any of its readings. Undefined where there is none. */
export function faultsByRow({ faults }: Series): Uint8Array | undefined {
  const all = ALL_SENSORS.flatMap((sensor) => faults[SENSOR_OF[sensor]] ?? []);
  return all.length > 0 ? all[0].map((_, row) => all.find((codes) => codes[row] !== 0)?.[row] ?? 0) : undefined;
}

/** For a series that is not screened: only what cannot be real anywhere is made missing. */
export function setImpossibleAside(series: Series): Finding[] {
  markImpossible(series, ALL_SENSORS);
  if (series.columns.humidityPct) inheritFaults(series, "humidity", "temperature");
  return setFaultsAside(series);
}
