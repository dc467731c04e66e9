// "Pressure" or "Barometer" may be the station's pressure or one reduced to sea level, 12 hPa apart for each 100 m.
import { quote } from "../../../support/errors.js";
import { median } from "../../../support/order-statistics.js";
import { numberIn } from "../../text/numbers.js";
import type { Candidate } from "./column.js";
import { columnFlag, type Match, type Matches, matchOf } from "./match.js";
import { plainWord, toNative } from "./units.js";

const SAYS_STATION = /station|stn|abs|surface|sfc|qfe|^(ps|sp)(hpa|pa|kpa)?$/;
/** The pressure at sea level seldom stays below the first, and hardly ever below the second, which a guess must pass. */
const LOW_AT_SEA_LEVEL_HPA = { seldom: 980, hardlyEver: 950 };
/** The standard atmosphere's, roughly. */
const [SEA_LEVEL_HPA, SCALE_HEIGHT_M] = [1013.25, 8400];
/** Lower down, the weather of a few rows hides the difference, and screening judges the whole record. */
const TELLING_HEIGHT_M = 100;
/** From here up, weather hardly lifts a station's pressure halfway to sea level's, which is 24 hPa. */
const DECIDING_HEIGHT_M = 400;

/** Warns of a pressure that neither its name nor its first values show to be the station's. A mere guess is left out. */
export function checkPressureKind(matches: Matches, candidates: readonly Candidate[], isLogger: boolean): void {
  const match = matchOf(matches, "pressure");
  if (!match || match.chosen || match.known || SAYS_STATION.test(plainWord(match.name))) return;
  const { field, name, ref, index, isGuess } = match;
  const hasOtherKind = matchOf(matches, "sea-level-pressure") ?? matchOf(matches, "altimeter");
  if (hasOtherKind || name.toLowerCase() === field.native || candidates[index].standardName) return;
  const valuesOf = (one: Match | undefined): number[] =>
    (one ? (candidates[one.index].cells ?? []).map((cell) => toNative(numberIn(cell), one.unit)) : []).filter(
      Number.isFinite,
    );
  const [pressures, heights] = [match, matchOf(matches, "height")].map(valuesOf);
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
