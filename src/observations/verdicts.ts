import type { Series } from "./table.js";

/** Why a row may be dropped. The keys are those of `rows.dropped`. */
const REASONS = {
  duplicate: "the same station and epoch again",
  "not-selected": "station not selected",
  "outside-period": "outside --from and --to",
  "no-coordinates": "station without coordinates",
  "no-delay": "no delay",
  "no-pressure": "no measured pressure",
  "no-temperature": "no temperature",
  "no-humidity": "no humidity",
  "no-background": "no background value",
  "no-sigma": "no positive sigma_m, which the other rows have",
  "already-in-normals": "inside a span that the normals cover",
  "outside-weather-model": "site outside the weather model's area",
  "below-weather-model": "site far below the weather model's lowest level",
  "outside-limits": "outside physical limits",
  "far-from-background": "far from the background",
  "far-from-record": "far from the station's own record",
  spike: "spike",
  stuck: "stuck on one value",
} as const;
export type Reason = keyof typeof REASONS;

const SENSORS = [undefined, "delay", "temperature", "humidity", "pressure"] as const;
export type SensorName = NonNullable<(typeof SENSORS)[number]>;
const REASON_KEYS = Object.keys(REASONS) as Reason[];

/** Packs a reason, and the sensor that screening blames, into one byte above zero. */
export function verdictCode(reason: Reason, sensor?: SensorName): number {
  return 1 + REASON_KEYS.indexOf(reason) * SENSORS.length + SENSORS.indexOf(sensor);
}

export function verdictOf(code: number): { reason: Reason; sensor: SensorName | undefined } {
  return { reason: REASON_KEYS[Math.floor((code - 1) / SENSORS.length)], sensor: SENSORS[(code - 1) % SENSORS.length] };
}

/** Marks rows from `start` up to `end`. A row keeps the first reason that it was given. */
export function condemn(series: Series, code: number, start = 0, end = series.verdicts.length): void {
  const { verdicts } = series;
  for (let i = start; i < end; i++) if (verdicts[i] === 0) verdicts[i] = code;
}

export function condemnMissing(series: Series, values: Float64Array | undefined, reason: Reason): void {
  if (!values) condemn(series, verdictCode(reason));
  else if (values.includes(Number.NaN)) markMissing(series.verdicts, values, verdictCode(reason));
}

// Loops over all rows take bare arrays, here and elsewhere: V8 then compiles each once, whatever columns a series has.
function markMissing(verdicts: Uint8Array, values: Float64Array, code: number): void {
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) verdicts[i] ||= code;
}

export function describeReason(reason: string): string {
  return Object.hasOwn(REASONS, reason) ? REASONS[reason as Reason] : reason;
}

/** Lets rows stand whose only fault is a joined sensor that the run turns out not to use. */
export function pardonSensor({ verdicts }: Series, sensor: SensorName): void {
  for (let i = 0; i < verdicts.length; i++) {
    if (verdicts[i] !== 0 && verdictOf(verdicts[i]).sensor === sensor) verdicts[i] = 0;
  }
}
