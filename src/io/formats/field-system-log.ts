// A VLBI station's log from NASA's Field System. Of its many lines, "location" gives the station and "wx" the weather.
// They are written by boss/newlg.f and quikr/wx.f of https://github.com/nvi-inc/fs, or by a station's own program.

import { dropCode } from "../../observations/drop-reasons.js";
import { addToHistory } from "../../observations/weather/history.js";
import { DAY_MS, fullYear, timeOfDayOfYear, timeOfParts } from "../../support/calendar.js";
import { plural } from "../../support/words.js";
import { BatchBuilder, fileStem } from "../batch-builder.js";
import { NoRows } from "../files/file-errors.js";
import type { Format } from "../format.js";
import { eachLine, type Line } from "../text/lines.js";
import { isMissingWord, parseDecimal } from "../text/numbers.js";

/** 2021.121.00:01:00.00, or until 1998 with two digits of the year and no marks. */
const STAMP = /^"?(?:(\d{4})\.(\d{3})\.(\d\d):(\d\d):(\d\d\.\d+)|(\d\d)(\d{3})(\d\d)(\d\d)(\d\d)\d\d)(?=[:;/&#?$@"])/;
const PIVOT_YEAR = 70;
/** A response opens with a slash, and a station's own program puts its name before it. Commands and procedures do not. */
const WEATHER = /^(?:\/|#[\w ]+#\/?)wx\/(.*)/i;
/** It bears the mark of whatever opened the log, such as the operator or the schedule. A quote opens a comment. */
const LOCATION = /^[:;/&#?$@]+location,(.*)/i;
const LOCATION_ROUNDING_DEG = 0.01;
/** Some stations add when the sensors last answered. */
const READ_AT = /\s+at\s+(\d\d?):(\d\d):(\d\d)\S*$/i;
const FRESH_MS = 10 * 60_000;
/** What stands for a number that is too wide for its field. */
const OVERFLOW = /^[$*]+$/;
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
    const oldRows: number[] = [];
    let lastWeather: string[] = [];
    await eachLine(source, (line) => {
      const text = line.text().trim();
      const [stamp, ...parts] = STAMP.exec(text) ?? [];
      const rest = text.slice(stamp?.length).replace(/"$/, "");
      const [location, weather] = [LOCATION, WEATHER].map((pattern) =>
        pattern
          .exec(rest)?.[1]
          .replace(READ_AT, "")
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
        const [westDeg, latDeg, heightM = Number.NaN] = location
          .slice(/^[a-z]/i.test(location[1] ?? "") ? 2 : 1)
          .map(parseDecimal);
        const accuracy = { roundingDeg: LOCATION_ROUNDING_DEG, hasRoughHeight: true };
        const period = { origin: source.place(line.number), fromMs: timeMs, toMs: timeMs };
        if (Number.isFinite(latDeg + westDeg))
          addToHistory(rows.stations[station], { latDeg, lonDeg: -westDeg, heightM, ...accuracy, ...period });
      }
      if (!weather) return;
      const readings = mayBeCut(line, weather, lastWeather) ? undefined : readingsIn(weather);
      if (!readings) {
        unread.push(line.number);
        return;
      }
      lastWeather = weather;
      station ??= rows.station(fileStem(source.name));
      const [temperatureC, pressureHpa, humidityPct] = readings;
      // A station without sensors logs zeros, or a negative pressure and humidity.
      const lacksSensors = pressureHpa <= 0 && humidityPct <= 0;
      const isOld = isOldReading(rest, timeMs);
      const row = rows.add(station, timeMs, lacksSensors || isOld ? {} : { temperatureC, pressureHpa, humidityPct });
      if (isOld) oldRows.push(row);
      const latest = rows.stations[station].history?.at(-1);
      if (latest) latest.toMs = Math.max(latest.toMs, timeMs);
    });
    if (rows.length === 0)
      throw new NoRows(source, "no weather", "In a log of the Field System it stands in lines with /wx/");
    const warnings =
      unread.length > 0
        ? [`${source.name}: ${plural(unread.length, "line")} of wx cannot be read, the first being line ${unread[0]}.`]
        : [];
    const dropCodes = new Uint8Array(rows.length);
    for (const row of oldRows) dropCodes[row] = dropCode("old-reading");
    return { format: "field-system-log", batch: { ...rows.finish(), dropCodes }, warnings };
  },
};

/** Temperature, pressure and humidity. Any may be empty, and the commas after the last one are left off. */
function readingsIn(cells: readonly string[]): number[] | undefined {
  const written = [0, 1, 2].map((field) => cells[field] ?? "");
  const values = written.map(parseDecimal);
  const isLegible = written.every((cell, i) => !Number.isNaN(values[i]) || isMissingWord(cell) || OVERFLOW.test(cell));
  return isLegible && !values.every(Number.isNaN) ? values : undefined;
}

/** The last line of a log that is still being written may stop anywhere. */
function mayBeCut(line: Line, cells: readonly string[], cellsBefore: readonly string[]): boolean {
  const decimals = (cell = ""): number => cell.split(".")[1]?.length ?? -1;
  return line.unterminated && (cells.length < 3 || decimals(cells[2]) < decimals(cellsBefore[2]));
}

/** A time of 00:00:00 says that the sensors gave none. */
function isOldReading(response: string, timeMs: number): boolean {
  const clock = READ_AT.exec(response)?.slice(1).map(Number);
  if (!clock) return false;
  const readMs = timeOfParts([1970, 1, 1, ...clock]);
  const ageMs = (timeMs - readMs) % DAY_MS;
  return readMs === 0 || Math.min(ageMs, DAY_MS - ageMs) > FRESH_MS;
}
