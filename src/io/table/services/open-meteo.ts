// Open-Meteo's CSV, as its server writes it (Sources/App/Helper/Writer/CsvWriter.swift in open-meteo/open-meteo).
// One offset holds for the whole file, whatever the zone's name and the season.

import { standInName } from "../../batch-builder.js";
import { numberIn } from "../../text/numbers.js";
import { plainWord } from "../columns/units.js";
import { offsetZone, UTC } from "../time/zones.js";
import type { Service } from "./service.js";

export const openMeteo: Service = {
  name: "Open-Meteo",
  header: [/time(?!zone)/, /^(?!.*utcoffsetseconds)/],
  above: /utcoffsetseconds/,
  columns: [
    { field: "station", name: /^locationid$/ },
    { field: "time", name: /^time$/ },
    { field: "temperature", name: /^temperature2m(?!max|min|mean).*$/, unit: "C" },
    { field: "humidity", name: /^relativehumidity2m(?!max|min|mean).*$/, unit: "%" },
    { field: "dewpoint", name: /^dewpoint2m(?!max|min|mean).*$/, unit: "C" },
    { field: "pressure", name: /^surfacepressure(?!max|min|mean).*$/, unit: "hPa" },
    { field: "sea-level-pressure", name: /^pressuremsl(?!max|min|mean).*$/, unit: "hPa" },
    { field: "pwv", name: /^totalcolumnintegratedwatervapour$/, unit: "kg/m2" },
  ],
  zone: UTC,
  stations({ rows }) {
    const first = rows.findIndex((row) => row.map(plainWord).includes("utcoffsetseconds"));
    const words = rows[first]?.map(plainWord) ?? [];
    const after = rows.slice(first + 1);
    const places = after.slice(
      0,
      [...after, ["time"]].findIndex((row) => row.some((cell) => /time$/i.test(cell))),
    );
    return places.map((row) => {
      const cell = (word: string): string | undefined => row[words.indexOf(word)];
      const [latDeg, lonDeg, heightM, seconds] = ["latitude", "longitude", "elevation", "utcoffsetseconds"].map(
        (word) => numberIn(cell(word)),
      );
      return {
        id: cell("locationid"),
        name: standInName("", latDeg, lonDeg),
        latDeg,
        lonDeg,
        heightM,
        zone: offsetZone(1000 * seconds),
      };
    });
  },
  mayWriteUnixTime: true,
  nextTable: /^(locationid)?time/,
};
