// NREL's National Solar Radiation Database: "Physical Solar Model (PSM) v3.1", developer.nrel.gov/docs/solar/nsrdb.
// "Time Zone" is that of the rows; "Local Time Zone" is only the site's.
import { HOUR_MS } from "../../../support/calendar.js";
import { numberIn } from "../../text/numbers.js";
import { offsetZone } from "../time/zones.js";
import type { Service } from "./service.js";

export const nsrdb: Service = {
  name: "NSRDB",
  header: [/year/, /month/, /hour/],
  above: /locationid.*timezone/,
  columns: [
    { field: "pressure", name: /^pressure$/, unit: "hPa" },
    { field: "pwv", name: /^precipitablewater$/, unit: "cm" },
  ],
  zone: ({ metadata }) => offsetZone(numberIn(metadata.get("timezone")) * HOUR_MS),
};
