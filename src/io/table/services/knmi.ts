// KNMI's hourly values (uurgegevens), after the legend that heads each file. RH is rain there, and P is at sea level.

import { numberIn } from "../../text/numbers.js";
import { UTC } from "../time/zones.js";
import type { Service } from "./service.js";

export const knmi: Service = {
  name: "KNMI",
  header: [/stn/, /yyyymmdd/],
  columns: [
    { field: "date", name: /^yyyymmdd$/ },
    { field: "hour", name: /^hh?$/ },
    { field: "temperature", name: /^t$/, unit: "0.1C" },
    { field: "dewpoint", name: /^td$/, unit: "0.1C" },
    { field: "humidity", name: /^u$/, unit: "%" },
    { field: "sea-level-pressure", name: /^p$/, unit: "0.1hPa" },
  ],
  misleading: /^rh$/,
  zone: UTC,
  // Older files give the height without a unit, and not in metres.
  stations: ({ lines }) =>
    lines.flatMap((line) => {
      const [, id, ...numbers] = /^\W*(\d+):?\s+(-?\d+[.,]\d+)\s+(\d+[.,]\d+)\s+(-?\d+[.,]\d+)?/.exec(line) ?? [];
      const [lonDeg, latDeg, heightM] = numbers.map(numberIn);
      return id ? [{ id, latDeg, lonDeg, heightM }] : [];
    }),
};
