// The hourly and ten-minute station products of the Deutscher Wetterdienst's Climate Data Center, after its catalogue
// records. P is at sea level and P0 at the station. formats/dwd-geography.ts reads the positions that come beside them.
import { HOUR_MS } from "../../../support/calendar.js";
import { UTC, type Zone } from "../time/zones.js";
import type { Service } from "./service.js";

/** Central European Time until the end of 1999, and UTC since. */
const TEN_MINUTE_ZONE: Zone = {
  name: "UTC",
  exception: "but +01:00 before 2000",
  toUtc: (clockMs) => [clockMs < Date.UTC(2000, 0, 1) ? clockMs - HOUR_MS : clockMs],
};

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
  zone: ({ words }) => (words.some((word) => /^\w\w10$/.test(word)) ? TEN_MINUTE_ZONE : UTC),
};
