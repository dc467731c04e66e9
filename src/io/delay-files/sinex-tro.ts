// SINEX_TRO in the layout before 2.00, as raPPPid reads it.

import { xyzOf } from "../../models/atmosphere/geodesy.js";
import { DAY_MS, yearAndDayOf } from "../../support/calendar.js";
import { TropofitError } from "../../support/errors.js";
import { type DelayFile, field } from "./delay-file.js";

/** What two digits of a year can mean. */
const YEARS = { first: 1951, last: 2050 };
/** No agency has made these. */
const AGENCY = "XXX";

/** YY:DDD:SSSSS. The end of a file's only day is its second 86400. */
function epochOf(timeMs: number, dayMs = Math.floor(timeMs / DAY_MS) * DAY_MS): string {
  const { year, day } = yearAndDayOf(dayMs);
  return [year.slice(2), day, String((timeMs - dayMs) / 1000).padStart(5, "0")].join(":");
}

export const SINEX_TRO_FILE: DelayFile = {
  label: "SINEX_TRO",
  endings: [".tro", ".zpd"],
  longestName: 4,
  hasSigma: true,
  needsWholeDays: true,
  cautions: (_, { isDaily }) =>
    isDaily
      ? []
      : ["The file holds several days, but raPPPid takes one day to a file. For that, put %Y%j into its name."],
  *lines(epochs, { comments, createdMs }) {
    const [firstMs, lastMs] = [epochs[0].timeMs, epochs[epochs.length - 1].timeMs];
    if (firstMs < Date.UTC(YEARS.first, 0) || lastMs > Date.UTC(YEARS.last + 1, 0)) {
      throw new TropofitError(
        `this SINEX_TRO holds only the years ${YEARS.first} to ${YEARS.last}. Select them with --from and --to`,
      );
    }
    const stations = [...new Set(epochs.map(({ station }) => station))];
    const onlyDayMs = firstMs % DAY_MS === 0 && lastMs - firstMs === DAY_MS ? firstMs : undefined;
    const withSigma = stations.every(({ hasSigma }) => hasSigma);
    const fields = withSigma ? "TROTOT STDDEV" : "TROTOT";
    const content = stations.length === 1 ? stations[0].name : "MIX";
    yield `%=TRO 0.01 ${AGENCY} ${epochOf(createdMs)} ${AGENCY} ${epochOf(firstMs)} ${epochOf(lastMs, onlyDayMs)} P ${content}`;
    for (const comment of comments) yield `* ${comment}`;
    const stepS = String(stations.reduce((least, { stepMs }) => Math.min(least, stepMs), DAY_MS) / 1000).padStart(22);
    const keywords = Object.entries({ "SAMPLING INTERVAL": stepS, "SAMPLING TROP": stepS, SOLUTION_FIELDS_1: fields });
    yield* [
      "+TROP/DESCRIPTION",
      ...keywords.map(([keyword, value]) => ` ${keyword.padEnd(30)}${value}`),
      "-TROP/DESCRIPTION",
    ];
    yield* ["+TROP/STA_COORDINATES", "*SITE PT SOLN T __STA_X_____ __STA_Y_____ __STA_Z_____"];
    for (const { name, site } of stations) {
      yield ` ${name.padEnd(4)}  A    1 P${xyzOf(site)
        .map((metres) => field(metres, 13, 3))
        .join("")}`;
    }
    yield* ["-TROP/STA_COORDINATES", "+TROP/SOLUTION"];
    // raPPPid takes any line of this block that holds the station's name.
    const heading = `*SITE ____EPOCH___ ${fields}`;
    if (!stations.some(({ name }) => heading.includes(name))) yield heading;
    for (const { station, timeMs } of epochs) {
      const { zhdM, zwdM, totalSigmaM } = station.at(timeMs);
      const sigma = withSigma ? field(1000 * totalSigmaM, 7, 1) : "";
      yield ` ${station.name.padEnd(4)} ${epochOf(timeMs, onlyDayMs)}${field(1000 * (zhdM + zwdM), 7, 1)}${sigma}`;
    }
    yield* ["-TROP/SOLUTION", "%=ENDTRO"];
  },
};
