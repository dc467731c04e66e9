// The hourly and ten-minute station products of the Deutscher Wetterdienst's Climate Data Center, after its catalogue
// records. P is at sea level and P0 at the station. formats/dwd-geography.ts reads the positions that come beside them.
import { HOUR_MS } from "../../../support/calendar.js";
import { plainWord } from "../columns/units.js";
import { parsePeriod } from "../time/dates.js";
import { UTC, type Zone } from "../time/zones.js";
import type { Service, TableHead } from "./service.js";

/** Central European Time until the end of 1999, and UTC since. */
const TEN_MINUTE_ZONE: Zone = {
  name: "UTC",
  exception: "but +01:00 before 2000",
  toUtc: (clockMs) => [clockMs < Date.UTC(2000, 0, 1) ? clockMs - HOUR_MS : clockMs],
};

/** The last periods of the East German service end in 1991. */
const FIRST_SURE_YEAR = "1992";

/**
 * Metadaten_Parameter notes the zone of each period. Only those marked "MEZ (MD)" are sure to be an hour ahead; most that
 * are marked "MEZ" hold UTC (after the DWD reader of earthobservations/wetterdienst).
 */
function hourlyZone({ words, sample, companions = [] }: TableHead): Zone {
  const [station, first = ""] = ["stationsid", "messdatum"].map((word) => sample[0]?.[words.indexOf(word)]);
  const notes = companions
    .filter(({ lines }) => /von_datum.*parameter.*zusatz-info/i.test(lines[0] ?? ""))
    .flatMap(({ lines }) => lines.map((line) => line.split(";").map((cell) => cell.trim())))
    .filter(([id, , , , name = ""]) => Number(id) === Number(station) && words.includes(plainWord(name)));
  if (notes.length === 0 && words.includes("tttu") && /^\d/.test(first) && first < FIRST_SURE_YEAR) {
    const doubt = `its times are taken as UTC, but before ${FIRST_SURE_YEAR} those of East German stations may be an hour ahead. Give DWD's ZIP as it is, whose metadata say when.`;
    return { ...UTC, doubt };
  }
  const periods = (mark: RegExp): number[][] =>
    notes
      .filter((cells) => mark.test(cells.join()))
      .map(([, from, to]) => [parsePeriod(from)[0], to ? parsePeriod(to)[1] : Number.POSITIVE_INFINITY]);
  const [local, utc] = [/in MEZ \(MD\)/, /in UTC/].map(periods);
  if (local.length === 0) return UTC;
  const within = (some: number[][], clockMs: number): boolean =>
    some.some(([from, to]) => clockMs >= from && clockMs <= to);
  return {
    name: "UTC",
    exception: 'but +01:00 in the periods marked "MEZ (MD)"',
    // The day of a change is listed in both periods.
    toUtc: (clockMs) => [within(local, clockMs) && !within(utc, clockMs) ? clockMs - HOUR_MS : clockMs],
  };
}

export const dwd: Service = {
  name: "DWD",
  header: [/stationsid/, /messdatum/],
  columns: [
    { field: "station", name: /^stationsid$/ },
    { field: "time", name: /^messdatum$/ },
    { field: "temperature", name: /^tt(tu|std|10)?$/, unit: "C" },
    { field: "humidity", name: /^rf(tu|std|10)$/, unit: "%" },
    { field: "dewpoint", name: /^td(std|10)?$/, unit: "C" },
    { field: "vapour-pressure", name: /^vpstd$/, unit: "hPa" },
    { field: "pressure", name: /^(p0|pstd|pp10)$/, unit: "hPa" },
    { field: "sea-level-pressure", name: /^p$/, unit: "hPa" },
  ],
  // STD stands for "Stunde".
  hasFixedNames: true,
  zone: (head) => (head.words.some((word) => /^\w\w10$/.test(word)) ? TEN_MINUTE_ZONE : hourlyZone(head)),
};
