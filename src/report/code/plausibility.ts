// The runtime's `clearImplausible`, as exported code.

import type { Site } from "../../models/atmosphere/geodesy.js";
import { MAGNUS, MOST_VAPOUR } from "../../models/atmosphere/humidity.js";
import { ANOMALY, DRIEST, HIGHEST_MISSING_MARK, pressureAnomaliesHpa } from "../../models/atmosphere/plausibility.js";
import type { Sensor } from "../../models/corrections/conditions.js";
import { ALL_SENSORS } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import type { Routine } from "./routine.js";
import { SENSORS } from "./terms.js";

/** The variables that are 1 for a reading that is given and plausible, and else 0. */
export const USABLE: Record<Sensor, string> = {
  temperatureC: "temperature_ok",
  vapourPressureHpa: "vapour_ok",
  pressureHpa: "pressure_ok",
};

/** The sensors that the models read, and the temperature by which a vapour pressure is judged. */
export function judgedSensors(corrections: readonly Correction[]): Sensor[] {
  const read = new Set(corrections.flatMap(({ needs }) => needs));
  if (read.has("vapourPressureHpa")) read.add("temperatureC");
  return ALL_SENSORS.filter((sensor) => read.has(sensor));
}

function writeAnomalyTest(code: Routine, sensor: Sensor, low: string, high: string): void {
  const { argument, background } = SENSORS[sensor];
  const { and } = code.syntax;
  code.setReal("anomaly", `${argument} - ${background}`);
  code.when(`anomaly >= ${low} ${and} anomaly <= ${high} ${and} ${argument} > ${HIGHEST_MISSING_MARK}`, () =>
    code.setInteger(USABLE[sensor], "1"),
  );
}

function writeVapourTest(code: Routine): void {
  const { and, isGiven, not, real } = code.syntax;
  const [t, e] = [SENSORS.temperatureC.argument, SENSORS.vapourPressureHpa.argument];
  const setUsable = (value: string) => (): void => code.setInteger(USABLE.vapourPressureHpa, value);
  code.when(`${e} >= 0 ${and} (${not(isGiven(t))})`, setUsable("1"));
  code.when(`${e} >= 0 ${and} ${USABLE.temperatureC} == 1`, () => {
    code.setReal(
      "saturation",
      `${real(MAGNUS.hpa)} * exp(${real(MAGNUS.slope)} * ${t} / (${real(MAGNUS.offsetC)} + ${t}))`,
    );
    code.when(
      `${e} <= ${real(MOST_VAPOUR.ofSaturation)} * saturation + ${real(MOST_VAPOUR.roundingHpa)}`,
      setUsable("1"),
    );
    code.when(
      `${e} < ${real(DRIEST.ofClimate)} * e0 ${and} ${e} < ${real(DRIEST.humidityPct / 100)} * saturation`,
      setUsable("0"),
    );
  });
}

/** The background must have been written. */
export function writePlausibility(code: Routine, site: Site, sensors: readonly Sensor[]): void {
  if (sensors.length === 0) return;
  const { real } = code.syntax;
  code.heading("A reading that cannot be real at this place and season counts as missing.");
  for (const sensor of sensors) code.setInteger(USABLE[sensor], "0");
  if (sensors.includes("temperatureC")) {
    code.setReal("warmest", real(ANOMALY.warmestK));
    code.when(`T0 < ${real(ANOMALY.thawBelowC)}`, () => code.setReal("warmest", real(ANOMALY.thawK)));
    writeAnomalyTest(code, "temperatureC", real(ANOMALY.coldestK), "warmest");
  }
  if (sensors.includes("vapourPressureHpa")) writeVapourTest(code);
  if (sensors.includes("pressureHpa")) {
    const [low, high] = pressureAnomaliesHpa(site).map(real);
    writeAnomalyTest(code, "pressureHpa", low, high);
  }
}
