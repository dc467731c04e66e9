// A VLBI station's log from NASA's Field System. Of its many lines, "location" gives the station and "wx" the weather.

import { addToHistory } from "../../observations/weather/history.js";
import { fullYear, timeOfDayOfYear, timeOfParts } from "../../support/calendar.js";
import { plural } from "../../support/words.js";
import { BatchBuilder, fileStem } from "../batch-builder.js";
import { NoRows } from "../files/file-errors.js";
import type { Format } from "../format.js";
import { eachLine } from "../text/lines.js";
import { parseDecimal } from "../text/numbers.js";

/** 2021.121.00:01:00.00, or until 1998 with two digits of the year and no marks. */
const STAMP = /^"?(?:(\d{4})\.(\d{3})\.(\d\d):(\d\d):(\d\d\.\d+)|(\d\d)(\d{3})(\d\d)(\d\d)(\d\d)\d\d)(?=[:;/&#?$@"])/;
const PIVOT_YEAR = 70;
/** A response opens with a slash, and a station's own program puts its name before it. Commands and procedures do not. */
const WEATHER = /^(?:\/|#\w+#\/?)wx\/(.*)/i;
const LOCATION = /^;location,(.*)/i;
const LINES_SEARCHED = 10;

export const fieldSystemLog: Format = {
  label: "a log of the VLBI Field System",
  streams: true,
  recognises: ({ lines }) =>
    lines
      .filter((line) => line.trim())
      .slice(0, LINES_SEARCHED)
      .some((line) => /^[:;/&#?$@"]+[a-z]/i.test(line.replace(STAMP, "")) && STAMP.test(line)),
  async read(source) {
    const rows = new BatchBuilder(source, ["temperatureC", "pressureHpa", "humidityPct"]);
    let station: number | undefined;
    const unread: number[] = [];
    await eachLine(source, (line) => {
      const text = line.text().trim();
      const [stamp, ...parts] = STAMP.exec(text) ?? [];
      const rest = text.slice(stamp?.length);
      const [location, weather] = [LOCATION, WEATHER].map((pattern) =>
        pattern
          .exec(rest)?.[1]
          .split(",")
          .map((cell) => cell.trim()),
      );
      if (!stamp || !(location || weather)) return;
      const [year, day, ...clock] = parts.filter(Boolean).map(Number);
      const timeMs = line.checkedTime(
        timeOfDayOfYear(fullYear(year, PIVOT_YEAR), day) + timeOfParts([1970, 1, 1, ...clock]),
      );
      if (location?.[0]) {
        // Weather may have been logged before the station was named.
        if (rows.stations[0]?.name === fileStem(source.name)) rows.stations[0].name = location[0];
        station = rows.stations[0]?.name === location[0] ? 0 : rows.station(location[0]);
        // A station's letter may stand before them. Longitudes count westward.
        const [westDeg, latDeg, heightM = Number.NaN] = location.slice(1).map(parseDecimal).filter(Number.isFinite);
        const period = { origin: source.place(line.number), fromMs: timeMs, toMs: timeMs };
        if (latDeg !== undefined)
          addToHistory(rows.stations[station], { latDeg, lonDeg: -westDeg, heightM, ...period });
      }
      if (!weather) return;
      const [temperatureC, pressureHpa, humidityPct] = [0, 1, 2].map((field) => parseDecimal(weather[field] ?? ""));
      // The last line of a log that is still being written may be cut.
      if (weather.length < 3 || line.looksCut() || [temperatureC, pressureHpa, humidityPct].every(Number.isNaN)) {
        unread.push(line.number);
        return;
      }
      station ??= rows.station(fileStem(source.name));
      // A station without sensors logs zeros, or a negative pressure and humidity.
      rows.add(station, timeMs, pressureHpa <= 0 && humidityPct <= 0 ? {} : { temperatureC, pressureHpa, humidityPct });
      const latest = rows.stations[station].history?.at(-1);
      if (latest) latest.toMs = Math.max(latest.toMs, timeMs);
    });
    if (rows.length === 0)
      throw new NoRows(source, "no weather", "In a log of the Field System it stands in lines with /wx/");
    const warnings =
      unread.length > 0
        ? [`${source.name}: ${plural(unread.length, "line")} of wx cannot be read, the first being line ${unread[0]}.`]
        : [];
    return { format: "field-system-log", batch: rows.finish(), warnings };
  },
};
