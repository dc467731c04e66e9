import type { SensorName, Series } from "./table.js";

/** Why a row may be dropped. The keys are those of `rows.dropped`. */
const REASONS = {
  duplicate: "the same station and epoch again",
  "not-selected": "left out by --only, --exclude or --bbox",
  "outside-period": "outside --from and --to",
  "no-coordinates": "the latitude, longitude or height is unknown",
  "no-delay": "the row has weather alone, or an empty cell",
  "no-pressure": "a barometer's reading is needed and missing",
  "no-temperature": "the thermometer's reading is missing",
  "no-humidity": "the hygrometer's reading is missing",
  "no-background": "a background column is empty",
  "no-sigma": "no positive sigma_m, which the other rows have",
  "already-in-normals": "inside a span that the normals cover",
  "outside-weather-model": "site outside the weather model's area",
  "below-weather-model": "site far below the weather model's lowest level",
  "outside-limits": "a value that cannot be real",
  "far-from-background": "a pressure that no weather gives at this place",
  "far-from-record": "a value unlike the station's others for its season",
  spike: "a value that jumps away and straight back",
  stuck: "a sensor that repeats one value for too long",
  combined: "its values went into another row of the same station and epoch",
  "skipped-hour": "a local time that the change to daylight saving skips",
  "tmy3-before-2002": "TMY3's water vapour is poor before 2002",
  "producer-doubts": "its producer flags it as poor, or gives it an error above 2 cm",
  "no-launch-time": "sounding without a time of day",
  "no-surface-level": "sounding without the weather at its surface",
  "humidity-stops-low": "sounding whose humidity stops too low",
  "gap-in-sounding": "sounding with a large gap in its humidity",
  "too-dry": "a period far drier than the climate and the delays allow, as from a dead hygrometer or a fraction",
  "too-wet": "a period of saturation that the delays rule out",
  "wrong-level": "a period far off the sensor's level, as after a step or a change of unit",
  doubted: "within the station and period of a doubt",
  "excluded-period": "within --exclude-period",
  "filter-start": "the first half hour of a filter that gives no errors",
  "no-extra": "a column of your own terms is empty or missing",
  "old-reading": "the log repeats an earlier reading",
} as const;
export type Reason = keyof typeof REASONS;

/** The reasons that screening gives, each with a finding. */
export const FAULTS: readonly Reason[] = [
  "outside-limits",
  "far-from-background",
  "far-from-record",
  "spike",
  "stuck",
  "too-dry",
  "too-wet",
  "wrong-level",
];

const SENSORS = [undefined, "delay", "temperature", "humidity", "pressure"] as const;
const REASON_KEYS = Object.keys(REASONS) as Reason[];

/** Packs a reason, and the sensor that screening blames, into one byte above zero. */
export function dropCode(reason: Reason, sensor?: SensorName): number {
  return 1 + REASON_KEYS.indexOf(reason) * SENSORS.length + SENSORS.indexOf(sensor);
}

export function decodeDrop(code: number): { reason: Reason; sensor: SensorName | undefined } {
  return { reason: REASON_KEYS[Math.floor((code - 1) / SENSORS.length)], sensor: SENSORS[(code - 1) % SENSORS.length] };
}

export function describeReason(reason: string): string {
  return Object.hasOwn(REASONS, reason) ? REASONS[reason as Reason] : reason;
}

/** A row keeps the first code that it was given. */
function fillUnmarked(codes: Uint8Array, code: number, start: number, end: number): void {
  for (let i = start; i < end; i++) codes[i] ||= code;
}

export function dropCodesOf(series: Series): Uint8Array {
  series.dropCodes ??= new Uint8Array(series.timeMs.length);
  return series.dropCodes;
}

/** Marks the rows from `start` up to `end`. */
export function markDropped(series: Series, code: number, start = 0, end = series.timeMs.length): void {
  if (start < end) fillUnmarked(dropCodesOf(series), code, start, end);
}

export function markMissingDropped(series: Series, values: Float64Array | undefined, reason: Reason): void {
  const code = dropCode(reason);
  if (!values) markDropped(series, code);
  else if (values.includes(Number.NaN)) {
    const codes = dropCodesOf(series);
    for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) codes[i] ||= code;
  }
}

export function faultsOf(series: Series, sensor: SensorName): Uint8Array {
  series.faults[sensor] ??= new Uint8Array(series.timeMs.length);
  return series.faults[sensor];
}

/** Holds the rows from `start` up to `end` against one sensor. */
export function markFault(series: Series, sensor: SensorName, reason: Reason, start: number, end = start + 1): void {
  fillUnmarked(faultsOf(series, sensor), dropCode(reason, sensor), start, end);
}

function copyCodes(from: Uint8Array, to: Uint8Array, applies?: (row: number) => boolean): void {
  for (let i = 0; i < from.length; i++) if (from[i] !== 0 && (applies?.(i) ?? true)) to[i] ||= from[i];
}

/** A quantity that is derived from another sensor's reading is wrong wherever that is, and is not to blame. */
export function inheritFaults(
  series: Series,
  sensor: SensorName,
  cause: SensorName,
  isDerived?: (row: number) => boolean,
): void {
  const codes = series.faults[cause];
  if (codes) copyCodes(codes, faultsOf(series, sensor), isDerived);
}

/** Marks the rows in which any of the sensors has a fault. The first of them is blamed. */
export function dropFaultyRows(series: Series, sensors: readonly SensorName[]): void {
  for (const codes of sensors.map((sensor) => series.faults[sensor])) if (codes) copyCodes(codes, dropCodesOf(series));
}
