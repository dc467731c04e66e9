// The doubts about a fit's rows, which follow its file to wherever that is used.

import { listSome } from "../../support/errors.js";
import { extraNamed } from "../corrections/conditions.js";
import type { CoefficientFile, RecordedDoubt } from "./file.js";
import { correctionsOf } from "./fitted-model.js";

/** These tell of the fit, and not of its data. */
const OF_THE_FIT = ["part-year", "weak-term"];
const READINGS = new Map([
  ["temperature", "temperatureC"],
  ["humidity", "vapourPressureHpa"],
  ["pressure", "pressureHpa"],
]);

/** Those whose rows are in the fit, and whose sensor enters a model or the reference. */
export function bearingDoubtsOf(file: CoefficientFile): RecordedDoubt[] {
  const read = new Set<string | undefined>(correctionsOf(file).flatMap(({ needs }) => needs));
  const isRead = (sensor: string): boolean =>
    [READINGS.get(sensor), extraNamed(sensor), sensor].some((name) => read.has(name));
  return (file.doubts ?? []).filter(
    ({ kind, sensor, outcome }) => !OF_THE_FIT.includes(kind) && outcome !== "dropped" && (!sensor || isRead(sensor)),
  );
}

/** One warning, or none. */
export function describeRecordedDoubts(file: CoefficientFile): string[] {
  const doubts = bearingDoubtsOf(file).map(
    ({ kind, station, detail, outcome }) =>
      `${kind}${station === null ? "" : ` at ${station}`} (${detail}${outcome === "accepted" ? "; accepted" : ""})`,
  );
  if (doubts.length === 0) return [];
  return [
    `The coefficients were fitted to rows in doubt: ${listSome(doubts, 4)}. If those rows are wrong, so are the predictions.`,
  ];
}
