// SINEX_TRO in the layout before 2.00, as raPPPid reads it.

import { xyzOf } from "../../models/atmosphere/geodesy.js";
import { DAY_MS, yearAndDayOf } from "../../support/calendar.js";
import { TropofitError } from "../../support/errors.js";
import { type DelayFile, field } from "./delay-file.js";

/** What two digits of a year can mean. */
const YEARS = { first: 1951, last: 2050 };
/** No agency has made these. */
const AGENCY = "XXX";

/** YY:DDD:SSSSS */
function epochOf(timeMs: number): string {
  const { year, day } = yearAndDayOf(timeMs);
  const second = (timeMs - Math.floor(timeMs / DAY_MS) * DAY_MS) / 1000;
  return [year.slice(2), day, String(second).padStart(5, "0")].join(":");
}

export const SINEX_TRO_FILE: DelayFile = {
  label: "SINEX_TRO",
  endings: [".tro", ".zpd"],
  longestName: 4,
  hasSigma: true,
  *lines(epochs, { comments, createdMs }) {
    const [firstMs, lastMs] = [epochs[0].timeMs, epochs[epochs.length - 1].timeMs];
    if (firstMs < Date.UTC(YEARS.first, 0) || lastMs >= Date.UTC(YEARS.last + 1, 0)) {
      throw new TropofitError(
        `this SINEX_TRO holds only the years ${YEARS.first} to ${YEARS.last}. Select them with --from and --to`,
      );
    }
    const stations = [...new Set(epochs.map(({ station }) => station))];
    const withSigma = epochs.every(({ station, row }) => !Number.isNaN(station.at(row).totalSigmaM));
    const fields = withSigma ? "TROTOT STDDEV" : "TROTOT";
    const content = stations.length === 1 ? stations[0].name : "MIX";
    yield `%=TRO 0.01 ${AGENCY} ${epochOf(createdMs)} ${AGENCY} ${epochOf(firstMs)} ${epochOf(lastMs)} P ${content}`;
    for (const comment of comments) yield `* ${comment}`;
    yield* ["+TROP/DESCRIPTION", `${" SOLUTION_FIELDS_1".padEnd(31)}${fields}`, "-TROP/DESCRIPTION"];
    yield* ["+TROP/STA_COORDINATES", "*SITE PT SOLN T __STA_X_____ __STA_Y_____ __STA_Z_____"];
    for (const { name, site } of stations) {
      yield ` ${name.padEnd(4)}  A    1 P${xyzOf(site)
        .map((metres) => field(metres, 13, 3))
        .join("")}`;
    }
    yield* ["-TROP/STA_COORDINATES", "+TROP/SOLUTION", `*SITE ____EPOCH___ ${fields}`];
    for (const { station, row, timeMs } of epochs) {
      const { zhdM, zwdM, totalSigmaM } = station.at(row);
      const sigma = withSigma ? field(1000 * totalSigmaM, 7, 1) : "";
      yield ` ${station.name.padEnd(4)} ${epochOf(timeMs)}${field(1000 * (zhdM + zwdM), 7, 1)}${sigma}`;
    }
    yield* ["-TROP/SOLUTION", "%=ENDTRO"];
  },
};
