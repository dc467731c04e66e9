// The standard meteorological files of NOAA's National Data Buoy Center: "Measurement Descriptions and Units",
// ndbc.noaa.gov/measdes.shtml. The pressure is at sea level, also at stations on land.

import { UTC } from "../time/zones.js";
import type { Service } from "./service.js";

export const noaaNdbc: Service = {
  name: "NOAA NDBC",
  header: [/\bdd\b.*\bhh\b.*\bmm\b.*\b(yy)?yy\b/, /atmp/],
  columns: [
    { field: "temperature", name: /^atmp$/, unit: "C" },
    { field: "sea-level-pressure", name: /^(pres|baro?)$/, unit: "hPa" },
  ],
  zone: UTC,
  // A year's file is called like 44013h2020.txt.
  stations: ({ fileName }) => [{ name: /^(\w{5})h\d{4}\./i.exec(fileName)?.[1] }],
};
