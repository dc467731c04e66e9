// NOAA's Integrated Surface Database as "global hourly" CSV: the ISD Format Document (NCEI), Mandatory Data Section.

import { UTC } from "../time/zones.js";
import type { Service } from "./service.js";

export const noaaIsd: Service = {
  name: "NOAA ISD",
  header: [/reporttype/, /tmp|dew|slp/, /^(?!.*hourlydrybulb)/],
  columns: [
    { field: "time", name: /^date$/ },
    { field: "height", name: /^elevation$/, unit: "m-msl" },
    { field: "temperature", name: /^tmp$/, unit: "0.1C", part: 0 },
    { field: "dewpoint", name: /^dew$/, unit: "0.1C", part: 0 },
    { field: "pressure", name: /^ma1$/, unit: "0.1hPa", part: 2 },
    { field: "altimeter", name: /^ma1$/, unit: "0.1hPa", part: 0 },
    { field: "sea-level-pressure", name: /^slp$/, unit: "0.1hPa", part: 0 },
  ],
  // The additional sections, such as RH1, are packed cells.
  misleading: /^[a-z]{2}\d$/,
  // 2 and 6 are suspect, 3 and 7 erroneous.
  rejects: (flag) => /^[2367]$/.test(flag("")),
  zone: UTC,
};
