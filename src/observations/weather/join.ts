import { distanceM } from "../../models/atmosphere/geodesy.js";
import { listSome } from "../../support/errors.js";
import { namesMatch, StationIndex } from "../../support/station-index.js";
import { agree } from "../../support/words.js";
import { firstAtOrAfter, hasValues, isLocated, type Series, type Warn } from "../table.js";
import { type ReadingName, readingsOfSensor, transfer } from "./transfer.js";
import { datumQuestion } from "./unsure-height.js";

/** Farther off, the weather is another, and taking it would not be safe. */
const ADVISABLE = { km: 50, heightM: 500 };
/** Four-letter codes recur between networks, so a name does not outweigh a position farther away than this. */
const NAMESAKE_M = 10_000;

export interface JoinLimits {
  distanceM: number;
  heightM: number;
  gapMs: number;
}

/** Which weather sensor served a station. */
export interface WeatherLink {
  station: string;
  sensor: string;
  matchedBy: "name" | "distance";
  distanceKm: number | null;
  /** Antenna less sensor. Null when a height is unknown; the readings are then used as they are. */
  heightDifferenceM: number | null;
  /** Epochs that received weather. */
  rows: number;
}

/**
 * Gives each station the readings of its own sensor, or else of the nearest one within the limits. What neither that
 * sensor nor the station has comes from the next.
 */
export function joinWeather(
  table: Series[],
  sensors: readonly Series[],
  limits: JoinLimits,
  warn: Warn,
): WeatherLink[] {
  const links: WeatherLink[] = [];
  const unserved: Series[] = [];
  const names = new StationIndex(
    sensors.flatMap((sensor) => [sensor.name, ...(sensor.aliases ?? [])].map((name) => ({ name, sensor }))),
  );
  for (const series of table) {
    const namesakes = names.alike(series.name).map(({ sensor }) => sensor);
    const candidates = candidatesFor(series, sensors, namesakes, limits, warn).filter(({ sensor }) =>
      overlap(series, sensor),
    );
    if (candidates.length === 0) unserved.push(series);
    for (const candidate of candidates) {
      const { sensor, matchedBy, apartM, riseM } = candidate;
      const isFirst = candidate === candidates[0];
      const given = readingsOfSensor(sensor).filter(
        (name) => (isFirst || lacks(series, name)) && hasValues(sensor, name),
      );
      if (!isFirst && given.length === 0) continue;
      if (isFirst && sensor.labels) series.labels = new Map([...sensor.labels, ...(series.labels ?? [])]);
      warnOfHeights(series, candidate, given.includes("pressureHpa"), limits, warn);
      if (given.includes("pressureHpa")) series.heightQuestion = heightQuestion(series, candidate);
      links.push({
        station: series.name,
        sensor: sensor.name,
        matchedBy,
        distanceKm: Number.isNaN(apartM) ? null : Math.round(apartM) / 1000,
        heightDifferenceM: Number.isNaN(riseM) ? null : Math.round(riseM * 100) / 100,
        rows: transfer(sensor, series, given, riseM || 0, limits.gapMs),
      });
    }
  }
  if (unserved.length > 0) {
    warn(
      `No --met sensor serves ${listSome(unserved.map(({ name }) => name))}: none with readings in that period has the station's name or lies ` +
        `within ${limits.distanceM / 1000} km and ${limits.heightM} m of height. Any weather of ${agree(unserved.length, "its", "their")} own is kept.${nearMiss(unserved[0], sensors, limits)}`,
    );
  }
  return links;
}

function lacks(series: Series, name: ReadingName): boolean {
  const isReduced = name === "seaLevelPressureHpa" || name === "altimeterHpa";
  return !hasValues(series, name) && !(isReduced && hasValues(series, "pressureHpa"));
}

function warnOfHeights(
  series: Series,
  { sensor, riseM }: Candidate,
  givesPressure: boolean,
  limits: JoinLimits,
  warn: Warn,
): void {
  if (Math.abs(riseM) > limits.heightM) {
    warn(
      `The sensor ${sensor.name} lies ${Math.abs(riseM).toFixed(0)} m in height from its antenna; check both heights.`,
    );
  }
  if (Number.isNaN(riseM) && givesPressure && !namesMatch(sensor.name, series.name)) {
    warn(
      `The height of the sensor ${sensor.name} against ${series.name} is unknown, so its pressure is used as it is. ` +
        "Each 10 m between them is 2.7 mm of wet delay. A list behind --stations can give the sensor's position.",
    );
  }
}

/** A sensor of the station's own name, and without a height, is taken to stand at the antenna. */
function heightQuestion(series: Series, { sensor, riseM }: Candidate): string | undefined {
  if (!Number.isNaN(riseM)) return datumQuestion(sensor, series, riseM);
  if (!series.columns.ztdM || !isLocated(series.site) || namesMatch(sensor.name, series.name)) return undefined;
  if (sensor.aboveSeaLevelM !== undefined)
    return `The height of the sensor ${sensor.name} is above sea level. Give --grid, which converts it`;
  const { latDeg, lonDeg } = sensor.site;
  const place = Number.isNaN(latDeg) ? "LAT LON" : `${latDeg} ${lonDeg}`;
  return `The height of the sensor ${sensor.name} is unknown. Give --stations a list with the line "${sensor.name.replaceAll(" ", "_")} ${place} HEIGHT", in metres above the ellipsoid`;
}

/** What would let the nearest sensor of that period serve the station. */
function nearMiss(series: Series, sensors: readonly Series[], limits: JoinLimits): string {
  const inPeriod = sensors.filter((sensor) => overlap(series, sensor));
  const [nearest] = inPeriod
    .map((sensor) => ({ sensor, ...offsetOf(series, sensor) }))
    .filter(({ apartM }) => !Number.isNaN(apartM))
    .sort((a, b) => a.apartM - b.apartM);
  if (!nearest) {
    const advice = "give both positions with --stations, or name a weather service's file after the station";
    return inPeriod.length > 0 ? ` The distance from ${series.name} to ${inPeriod[0].name} is unknown: ${advice}.` : "";
  }
  const [km, riseM] = [Math.ceil(nearest.apartM / 1000), Math.ceil(Math.abs(nearest.riseM))];
  const flags = [
    ...(nearest.apartM > limits.distanceM ? [`--met-distance-km ${km}`] : []),
    ...(riseM > limits.heightM ? [`--met-height-m ${riseM}`] : []),
  ];
  const isNear = km <= ADVISABLE.km && !(riseM > ADVISABLE.heightM);
  const advice = isNear && flags.length > 0 ? `; ${flags.join(" ")} would take it` : "";
  return ` The nearest to ${series.name} is ${nearest.sensor.name}, within ${km} km${advice}.`;
}

function offsetOf(series: Series, sensor: Series): Pick<Candidate, "apartM" | "riseM"> {
  const riseM = series.site.heightM - sensor.site.heightM;
  const aboveSeaM = (series.aboveSeaLevelM ?? Number.NaN) - (sensor.aboveSeaLevelM ?? Number.NaN);
  return { apartM: distanceM(series.site, sensor.site), riseM: Number.isNaN(riseM) ? aboveSeaM : riseM };
}

interface Candidate {
  sensor: Series;
  matchedBy: WeatherLink["matchedBy"];
  apartM: number;
  riseM: number;
}

function candidatesFor(
  series: Series,
  sensors: readonly Series[],
  namesakes: readonly Series[],
  limits: JoinLimits,
  warn: Warn,
): Candidate[] {
  const candidates: Candidate[] = [];
  for (const sensor of sensors) {
    const { apartM, riseM } = offsetOf(series, sensor);
    const named = namesakes.includes(sensor);
    if (named && apartM > Math.max(limits.distanceM, NAMESAKE_M)) {
      warn(
        `The sensor ${sensor.name} lies ${(apartM / 1000).toFixed(1)} km from the station of that name and is not used.`,
      );
    } else if (named || (apartM <= limits.distanceM && !(Math.abs(riseM) > limits.heightM))) {
      candidates.push({ sensor, matchedBy: named ? "name" : "distance", apartM, riseM });
    }
  }
  // One of unknown height comes after all others.
  const rank = ({ sensor, matchedBy, apartM, riseM }: Candidate): number =>
    matchedBy === "distance"
      ? apartM + (Number.isNaN(riseM) ? limits.distanceM : 0)
      : -1 - Number(sensor.key === series.key);
  return candidates.sort((a, b) => rank(a) - rank(b));
}

function overlap(series: Series, sensor: Series): boolean {
  const first = firstAtOrAfter(series.timeMs, sensor.timeMs[0]);
  return series.timeMs[first] <= sensor.timeMs[sensor.timeMs.length - 1];
}
