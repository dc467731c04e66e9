// TROPO_PATH_DELAY, as RADIATE writes it: S records for stations, O records for observations.

import { addPosition, roundingOf } from "../../observations/positions.js";
import { clockMs, isPlausibleTime, timeOfDate } from "../../support/calendar.js";
import { BatchBuilder } from "../batch-builder.js";
import { plainDecimal } from "../fast/plain-decimal.js";
import { type Format, firstDataLine } from "../format.js";
import { MINUS } from "../text/encoding.js";
import { eachLine, type Line } from "../text/lines.js";
import { radiateValue } from "./radiate.js";

const LEAST_ROW_BYTES = 120;
const SIGNATURE = "TROPO_PATH_DELAY";
const SPEED_OF_LIGHT_M_PER_S = 299_792_458;

export const trp: Format = {
  label: "RADIATE's .trp",
  streams: true,
  recognises: (head) => firstDataLine(head, "#").startsWith(SIGNATURE),
  async read(source) {
    const rows = new BatchBuilder(source, ["zwdM", "temperatureC", "pressureHpa"], LEAST_ROW_BYTES);
    let signatures = 0;
    let lastLine = 0;
    await eachLine(source, (line) => {
      if (!line.splitData("#")) return;
      lastLine = line.number;
      const type =
        line.ends[0] - line.starts[0] === 1 ? String.fromCharCode(line.bytes[line.starts[0]]) : line.field(0);
      if (type.startsWith(SIGNATURE)) signatures++;
      else if (type === "S") readStation(line, rows);
      else if (type === "O") readObservation(line, rows);
      else if (!/^[EHMU]$/.test(type)) {
        throw line.error("this is no record of a .trp file. The file is cut off or damaged");
      }
    });
    if (signatures % 2 === 1) {
      throw source.error(`the closing ${SIGNATURE} line is missing, so the file is cut off. Fetch it again`, lastLine);
    }
    return { format: "trp", batch: rows.finish(), hint: `${source.name} is a .trp file, which has no humidity.` };
  },
};

// Fields are counted from the end, since a station's or a source's name may hold a blank.
function readStation(line: Line, rows: BatchBuilder): void {
  line.requireFields(line.count === 9 ? 9 : 8, "an S record");
  const last = line.count - 1;
  addPosition(rows.stations[rows.stationAt(line.bytes, line.starts[1], line.ends[last - 6])], {
    latDeg: line.value(last - 2, "latitude"),
    lonDeg: line.value(last - 1, "longitude"),
    heightM: line.value(last, "height"),
    roundingDeg: roundingOf([line.field(last - 2), line.field(last - 1)]),
    origin: line.source.place(line.number),
  });
}

function readObservation(line: Line, rows: BatchBuilder): void {
  const time = line.bytes[line.starts[3] + 10] === MINUS ? 3 : 4;
  const least = time + 10;
  line.requireFields(line.count === least + 1 ? least + 1 : least, "an O record");
  const last = line.count - 1;
  // YYYY.MM.DD-hh:mm:ss.s. The header calls it TAI, but RADIATE copies the session's UTC.
  const at = line.starts[time];
  const part = (from: number, to: number): number =>
    plainDecimal(line.bytes, at + from, Math.min(at + to, line.ends[time]));
  const timeMs = timeOfDate(part(0, 4), part(5, 7), part(8, 10)) + clockMs(part(11, 13), part(14, 16), part(17, 30));
  if (!isPlausibleTime(timeMs)) throw line.error("the time is not a valid YYYY.MM.DD-hh:mm:ss.s");
  const row = rows.addRow(rows.stationAt(line.bytes, line.starts[time + 1], line.ends[last - 8]), timeMs);
  rows.values[0][row] = radiateValue(line, last, "wet delay") * SPEED_OF_LIGHT_M_PER_S;
  rows.values[1][row] = radiateValue(line, last - 4, "temperature");
  rows.values[2][row] = radiateValue(line, last - 5, "pressure");
}
