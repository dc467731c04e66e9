// A pressure is only as good as the heights that it is carried between: 10 m are 1.2 hPa, or 2.7 mm of delay.
import { TropofitError } from "../../support/errors.js";
import { hasValues, type Position, type Series } from "../table.js";
import { hasOnlySeaLevelPressure } from "./sea-level.js";

/** Two heights that agree so well are one number, and nothing is carried. */
const SAME_HEIGHT_M = 0.5;

/** The position that gave the series its height, if that does not say what it is counted from. */
function withoutDatum({ site, positionWithoutDatum }: Series): Position | undefined {
  return positionWithoutDatum?.heightM === site.heightM ? positionWithoutDatum : undefined;
}

function askForDatum({ origin, datumFlags = [] }: Position, name: string, option = "--column"): string {
  const [seaLevel, ellipsoid] = datumFlags.map((flag) => flag.replace(/^--column/, option));
  return `${origin.name} does not say what the height of ${name} is counted from. If it is above sea level, as an elevation mostly is, give ${seaLevel}; if it is above the ellipsoid, give ${ellipsoid}`;
}

/** What the user must say before a sensor's pressure can be carried to a station, if anything. */
export function datumQuestion(sensor: Series, station: Series, riseM: number): string | undefined {
  const [from, to] = [sensor, station].map(withoutDatum);
  const isOneColumn = from?.origin.name === to?.origin.name && from?.datumFlags?.[0] === to?.datumFlags?.[0];
  if (isOneColumn || !(Math.abs(riseM) > SAME_HEIGHT_M)) return undefined;
  const questions = [from && askForDatum(from, sensor.name, "--met-column"), to && askForDatum(to, station.name)];
  return questions.filter(Boolean).join(". ");
}

/**
 * For a series whose pressure enters the result, before it is reduced from sea level or carried to `heightM`.
 * The geoid lies up to 100 m from the ellipsoid.
 */
export function requireSureHeights(series: Series, heightM = series.site.heightM): void {
  const position = withoutDatum(series);
  const isCarried = Math.abs(heightM - series.site.heightM) > SAME_HEIGHT_M;
  const needsDatum = isCarried ? hasValues(series, "pressureHpa") : hasOnlySeaLevelPressure(series);
  const question = series.heightQuestion ?? (position && needsDatum && askForDatum(position, series.name));
  if (!question) return;
  throw new TropofitError(
    `the pressure cannot be brought to the height of ${series.name}, where each 10 m are 2.7 mm of delay. ${question}`,
  );
}
