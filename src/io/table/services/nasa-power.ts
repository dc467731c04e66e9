// NASA POWER: "Hourly API", power.larc.nasa.gov/docs/services/api/temporal/hourly. Its local solar time is that of the
// middle of a 15° band, and its weather that of a model cell's mean height.
import { HOUR_MS } from "../../../support/calendar.js";
import { numberIn } from "../../text/numbers.js";
import { offsetZone, UTC } from "../time/zones.js";
import type { Service, TableHead } from "./service.js";

function numberAfter({ lines }: TableHead, label: string): number {
  return numberIn(new RegExp(`${label}\\s+(-?\\d+([.,]\\d+)?)`, "i").exec(lines.join("\n"))?.[1]);
}

export const nasaPower: Service = {
  name: "NASA POWER",
  header: [/\b(dy\b.*\bmo|doy)\b.*\byear\b/, /t2m|rh2m|\b(ps|tqv)\b/],
  columns: [
    { field: "temperature", name: /^t2m$/, unit: "C" },
    { field: "dewpoint", name: /^t2mdew$/, unit: "C" },
    { field: "pressure", name: /^ps$/, unit: "kPa" },
    { field: "sea-level-pressure", name: /^slp$/, unit: "kPa" },
    { field: "pwv", name: /^tqv$/, unit: "kg/m2" },
  ],
  // An hour's mean is stamped with its start.
  toMiddleMs: HOUR_MS / 2,
  zone(head) {
    const standard = /\bin (UTC|LST)\b/i.exec(head.lines.join("\n")) ?? /_(UTC|LST)\b/i.exec(head.fileName);
    if (standard?.[1].toUpperCase() === "UTC") return UTC;
    // The Earth turns 15° an hour.
    const hours = Math.round(numberAfter(head, "longitude") / 15);
    return standard && !Number.isNaN(hours)
      ? offsetZone(hours * HOUR_MS)
      : { unknown: "it does not say whether its times are UTC or local solar time" };
  },
  stations: (head) => [
    {
      latDeg: numberAfter(head, "latitude"),
      lonDeg: numberAfter(head, "longitude"),
      heightM: numberAfter(head, "elevation.*="),
    },
  ],
};
