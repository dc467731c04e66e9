// "Pressure" or "Barometer" may be the station's pressure or one reduced to sea level, 12 hPa apart for each 100 m.

import { inRange } from "../../../models/atmosphere/physical-ranges.js";
import { quote } from "../../../support/errors.js";
import { median } from "../../../support/order-statistics.js";
import { numberIn } from "../../text/numbers.js";
import { type Candidate, refOf } from "./column.js";
import { columnFlag, indicesOf, type Match, type Matches, matchOf } from "./match.js";
import { plainWord, toNative, UNITS } from "./units.js";

const SAYS_STATION = /station|stn|abs|surface|sfc|qfe|^(ps|sp)(hpa|pa|kpa)?$/;
/** The pressure at sea level seldom stays below the first, and hardly ever below the second, which a guess must pass. */
export const LOW_AT_SEA_LEVEL_HPA = { seldom: 980, hardlyEver: 950 };
/** The standard atmosphere's, roughly. */
const [SEA_LEVEL_HPA, SCALE_HEIGHT_M] = [1013.25, 8400];
/** Lower down, the weather of a few rows hides the difference, and screening judges the whole record. */
const TELLING_HEIGHT_M = 100;
/** From here up, weather hardly lifts a station's pressure halfway to sea level's, which is 24 hPa. */
const DECIDING_HEIGHT_M = 400;

const HPA_PER_MMHG = UNITS.pressure.find(({ name }) => name === "mmHg")?.scale ?? Number.NaN;
const HIGH_AT_SEA_LEVEL_HPA = 1060;
/** Weather moves a station's pressure less than this from the standard atmosphere's. */
const WEATHER_HPA = 60;
/** No station's pressure is a smaller share of that at sea level. */
const LEAST_SHARE = 0.5;

function valuesIn(candidates: readonly Candidate[], one: Pick<Match, "index" | "unit"> | undefined): number[] {
  const cells = one ? (candidates[one.index].cells ?? []).map((cell) => toNative(numberIn(cell), one.unit)) : [];
  return cells.filter(Number.isFinite);
}

/**
 * Without a unit, 760 is a mountain's pressure in hPa or a lowland's in mmHg. Where the table's height rules out hPa, the
 * unit is asked for. A name as bare as "P" is left out, unless the height shows hPa.
 */
export function checkPressureUnit(matches: Matches, candidates: readonly Candidate[]): void {
  const match = matchOf(matches, "pressure");
  if (!match || match.known || match.unitText !== undefined) return;
  const { field, name, ref, unit } = match;
  const written = median(valuesIn(candidates, match));
  const standardHpa =
    SEA_LEVEL_HPA * Math.exp(-median(valuesIn(candidates, matchOf(matches, "height"))) / SCALE_HEIGHT_M);
  const isVague = !match.chosen && plainWord(name).length <= 2;
  if (!isVague && Math.abs(written * HPA_PER_MMHG - standardHpa) < WEATHER_HPA) {
    matches.problems.push(
      `${quote(name)} is about ${Math.round(written)}, too low in hPa for the station's height; if it is in mmHg, give ${columnFlag(field, ref, "mmHg")}, or for one at sea level ${columnFlag({ key: "sea-level-pressure" }, ref, "mmHg")}`,
    );
  }
  if (!isVague) return;
  const mayBeMmHg = inRange(written * HPA_PER_MMHG, [LOW_AT_SEA_LEVEL_HPA.hardlyEver, HIGH_AT_SEA_LEVEL_HPA]);
  if (!mayBeMmHg || Math.abs(written - standardHpa) < WEATHER_HPA) return;
  const read = [...matches.byField.values()].flatMap(indicesOf);
  const alike = [...candidates.keys()].filter((index) => {
    const values = read.includes(index) ? [] : valuesIn(candidates, { index, unit });
    const near = values.filter((value) => inRange(value / written, [LEAST_SHARE, 1.1]));
    return values.length > 0 && near.length === values.length;
  });
  matches.byField.delete(field);
  const advice =
    alike.length === 0
      ? `Say which with ${columnFlag(field, ref, "hPa")}, ${columnFlag(field, ref, "mmHg")} or ${columnFlag({ key: "sea-level-pressure" }, ref, "mmHg")}`
      : `Name the station's pressure with its unit. If that is ${quote(candidates[alike[0]].name)}, in mmHg, give ${columnFlag(field, refOf(candidates, alike[0]), "mmHg")}`;
  matches.warnings.push(
    `${quote(name)} may be in hPa or in mmHg, at the station or at sea level, and is left unread. ${advice}`,
  );
}

/** Warns of a pressure that neither its name nor its first values show to be the station's. A mere guess is left out. */
export function checkPressureKind(matches: Matches, candidates: readonly Candidate[], isLogger: boolean): void {
  const match = matchOf(matches, "pressure");
  if (!match || match.chosen || match.known || SAYS_STATION.test(plainWord(match.name))) return;
  const { field, name, ref, index, isGuess } = match;
  const hasOtherKind = matchOf(matches, "sea-level-pressure") ?? matchOf(matches, "altimeter");
  if (hasOtherKind || name.toLowerCase() === field.native || candidates[index].standardName) return;
  const [pressures, heights] = [match, matchOf(matches, "height")].map((one) => valuesIn(candidates, one));
  const [pressureHpa, heightM] = [median(pressures), median(heights)];
  const halfwayHpa = (SEA_LEVEL_HPA * (1 + Math.exp(-heightM / SCALE_HEIGHT_M))) / 2;
  const isLeft = (isGuess && !isLogger) || heightM > DECIDING_HEIGHT_M;
  const lowHpa = LOW_AT_SEA_LEVEL_HPA[isLeft ? "hardlyEver" : "seldom"];
  const isLow = pressureHpa < (heightM > TELLING_HEIGHT_M ? halfwayHpa : lowHpa);
  if (isLow || (!isGuess && (pressures.length === 0 || heightM <= TELLING_HEIGHT_M))) return;
  if (isLeft) matches.byField.delete(field);
  matches.warnings.push(
    `${quote(name)} may be the pressure at the station or at sea level, and is ${isLeft ? "left unread" : "taken as the station's"}. ` +
      `Say which it is with ${columnFlag(field, ref)} or ${columnFlag({ key: "sea-level-pressure" }, ref)}`,
  );
}
