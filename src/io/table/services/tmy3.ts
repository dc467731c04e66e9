// NREL's Typical Meteorological Year 3: Wilcox and Marion (2008), "Users Manual for TMY3 Data Sets". The first line gives
// number, name, state, zone, latitude, longitude and height. Each month comes from another year.
import { HOUR_MS } from "../../../support/calendar.js";
import { numberIn } from "../../text/numbers.js";
import { offsetZone } from "../time/zones.js";
import type { Service } from "./service.js";

const firstLine = (rows: readonly string[][]): string[] => rows.find((cells) => cells.length === 7) ?? [];

export const tmy3: Service = {
  name: "TMY3",
  header: [/datemmddyyyy/, /timehhmm/, /drybulb/],
  columns: [
    { field: "date", name: /^date$/ },
    { field: "time", name: /^time$/ },
    { field: "pressure", name: /^pressure$/, unit: "hPa" },
    { field: "pwv", name: /^pwat$/, unit: "cm" },
  ],
  poorWaterVapour: { beforeMs: Date.UTC(2002, 0, 1), reason: "tmy3-before-2002" },
  missing: [-9900],
  rejects: (flag) => flag("source") === "?",
  zone: ({ rows }) => {
    const hours = numberIn(firstLine(rows)[3]);
    return Number.isNaN(hours)
      ? { unknown: "the first line, which gives its time zone, is missing" }
      : offsetZone(hours * HOUR_MS);
  },
  stations({ rows }) {
    const [name, , , , ...numbers] = firstLine(rows);
    const [latDeg, lonDeg, heightM] = numbers.map(numberIn);
    return [{ name, latDeg, lonDeg, heightM }];
  },
  dateOrders: ["mdy"],
};
