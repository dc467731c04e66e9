// Metadaten_Geographie, which DWD sends beside each product: where the station stood in each period.

import { addToHistory } from "../../observations/weather/history.js";
import { BatchBuilder } from "../batch-builder.js";
import { type Format, firstDataLine } from "../format.js";
import { BLANKS } from "../table/cells.js";
import { plainWord } from "../table/columns/units.js";
import { rowAt } from "../table/header.js";
import { dwd } from "../table/services/dwd.js";
import { parsePeriod } from "../table/time/dates.js";
import { eachLine } from "../text/lines.js";
import { numberIn } from "../text/numbers.js";

const HEADER = /^stationsidstationshoehegeogrbreitegeogrlaengevondatumbisdatum/;

/** The names of the files that describe a station in each of DWD's archives, since June 2017 and before. */
export const DWD_COMPANION = /^(Metadaten|Stationsmetadaten|Beschreibung|Protokoll_Fehldaten)(_|\.)/i;

export const dwdGeography: Format = {
  label: "DWD's station metadata",
  streams: true,
  recognises: (head) => HEADER.test(plainWord(firstDataLine(head, "#"))),
  async read(source, head) {
    const rows = new BatchBuilder(source, []);
    const delimiter = /[;\t,|]/.exec(firstDataLine(head, "#"))?.[0].charCodeAt(0) ?? BLANKS;
    await eachLine(source, (line) => {
      const [id = "", ...cells] = rowAt([line.text()], 0, delimiter).cells;
      if (!/^\d+$/.test(id)) return;
      const [heightM, latDeg, lonDeg] = cells.slice(0, 3).map(numberIn);
      const [fromMs] = parsePeriod(isoDate(cells[3] ?? ""));
      // The last period is open.
      const toMs = cells[4] ? parsePeriod(isoDate(cells[4]))[1] : Number.POSITIVE_INFINITY;
      if ([latDeg, lonDeg, fromMs, toMs].some(Number.isNaN)) throw line.error("a position or its dates cannot be read");
      const position = { latDeg, lonDeg, heightM, aboveSeaLevel: true, origin: source.place(line.number) };
      addToHistory(rows.stations[rows.station(id)], { ...position, fromMs, toMs });
    });
    return { format: "table", service: dwd.name, batch: rows.finish(), describesStations: true };
  },
};

/** Some histories begin before the first year that is read as a time. */
function isoDate(digits: string): string {
  return digits < "1900" ? "1900-01-01" : digits.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
}
