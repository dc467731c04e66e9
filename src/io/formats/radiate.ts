// RADIATE's ray-tracing results: 29 fields a station and scan.

import { clockMs, isPlausibleTime, timeOfDayOfYear } from "../../support/calendar.js";
import { plural } from "../../support/words.js";
import { BatchBuilder } from "../batch-builder.js";
import { type Format, firstDataLine } from "../format.js";
import { eachLine, type Line } from "../text/lines.js";

/** A value at or below this is missing. */
const GAP_MARK = -99;
const LEAST_ROW_BYTES = 200;
const FIELDS = 29;
const STATION = 7;
// Zero-based fields, as they stand when the station's name is one word. A triple is T, p, e.
const ZWD = 16;
const TRIPLE = { session: 11, model: 26 };
const ROW_START = /^\d+\s+\d{5}\.\d+\s+\d{4}(\s+\d+){3}\s+[\d.]+\s+\S/;

/** RADIATE marks a gap with NaN or -999. */
export function radiateValue(line: Line, field: number, what: string): number {
  const value = line.value(field, what);
  return value <= GAP_MARK ? Number.NaN : value;
}

export const radiate: Format = {
  label: "RADIATE's .radiate",
  streams: true,
  recognises(head) {
    const first = firstDataLine(head, "%#");
    const signed = head.lines.slice(0, 10).some((line) => /^\s*%.*RADIATE\s+format/.test(line));
    return signed || (ROW_START.test(first) && first.split(/\s+/).length >= FIELDS);
  },
  async read(source, _head, { metSource }) {
    const rows = new BatchBuilder(
      source,
      ["zwdM", "temperatureC", "pressureHpa", "vapourPressureHpa"],
      LEAST_ROW_BYTES,
    );
    let declared = 0;
    let countFollows = false;
    let lastLine = 0;
    await eachLine(source, (line) => {
      if (line.split() === 0) return;
      lastLine = line.number;
      if (!line.splitData("%#")) {
        if (countFollows) declared += Number(line.text().replace("%", "")) || 0;
        countFollows = /Total\s+number\s+of\s+observations/.test(line.text());
        return;
      }
      const extra = line.count === FIELDS + 1 && line.ends[STATION + 1] - line.starts[STATION] <= 8 ? 1 : 0;
      line.requireFields(FIELDS + extra, "a .radiate file");
      // The calendar fields give the second exactly; the MJD is rounded to 0.9 s.
      const timeMs =
        timeOfDayOfYear(line.value(2, "year"), line.value(3, "day")) +
        clockMs(line.value(4, "hour"), line.value(5, "minute"), line.value(6, "second"));
      if (!isPlausibleTime(timeMs)) throw line.error("fields 3 to 7 are no valid year, day, hour, minute and second");
      const row = rows.addRow(rows.stationAt(line.bytes, line.starts[STATION], line.ends[STATION + extra]), timeMs);
      const triple = TRIPLE[metSource] + extra;
      rows.values[0][row] = radiateValue(line, ZWD + extra, "wet delay");
      rows.values[1][row] = radiateValue(line, triple, "temperature");
      rows.values[2][row] = radiateValue(line, triple + 1, "pressure");
      rows.values[3][row] = radiateValue(line, triple + 2, "vapour pressure");
    });
    if (rows.length < declared) {
      throw source.error(
        `the file ends after ${rows.length} of the ${plural(declared, "observation")} that its header counts, so it is cut off. ` +
          "Fetch it again, or correct the count if rows were removed on purpose",
        lastLine,
      );
    }
    return { format: "radiate", batch: rows.finish() };
  },
};
