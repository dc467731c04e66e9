// Soundings of NOAA's Integrated Global Radiosonde Archive, version 2, after its igra2-data-format.txt. Each becomes a row.

import { distanceM, type Site } from "../../models/atmosphere/geodesy.js";
import { saturationPressureHpa, vapourPressureOfHumidityHpa } from "../../models/atmosphere/humidity.js";
import { integrateSounding, type SoundingLevel } from "../../models/atmosphere/sounding.js";
import { dropCode } from "../../observations/drop-reasons.js";
import { addToHistory } from "../../observations/weather/history.js";
import { timeOfParts } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { median } from "../../support/order-statistics.js";
import { plural } from "../../support/words.js";
import { BatchBuilder, standInName } from "../batch-builder.js";
import { type Format, firstDataLine } from "../format.js";
import { eachLine, type Line } from "../text/lines.js";

/** A value at or below this is missing. */
const GAP_MARK = -8888;
const HEADER = /^#(\w{11})\s+(\d{4})\s+(\d\d)\s+(\d\d)\s+(\d\d)\s+(\d{1,4})\s+(\d+)\s(.*)/;
const POSITION = /(-?\d+)\s+(-?\d+)$/;
const LEVEL_FIELDS = 9;
const UNKNOWN_HOUR = 99;
/** A fixed station has one position throughout, but files of different releases may differ by a correction. */
const FIXED_WITHIN_M = 10_000;

interface Sounding {
  station: number;
  timeMs: number;
  hasClock: boolean;
  latDeg: number;
  lonDeg: number;
  surface?: SoundingLevel;
  aloft: SoundingLevel[];
  levelsLeft: number;
}

export const igra: Format = {
  label: "IGRA 2 soundings",
  streams: true,
  recognises: (head) => HEADER.test(firstDataLine(head, "")),
  async read(source) {
    const rows = new BatchBuilder(source, ["zwdM", "temperatureC", "vapourPressureHpa", "pressureHpa"]);
    const dropCodes: number[] = [];
    const launches: Launch[] = [];
    let sounding: Sounding | undefined;
    await eachLine(source, (line) => {
      const text = line.text().trim();
      if (text === "") return;
      if (text.startsWith("#") !== (sounding === undefined)) {
        throw line.error("a sounding has more or fewer levels than its header counts. The file is damaged");
      }
      if (sounding) readLevel(line, text, sounding);
      else sounding = readHeader(line, text, rows);
      if (sounding.levelsLeft > 0) return;
      const { station, timeMs, latDeg, lonDeg, surface, aloft, hasClock } = sounding;
      const result = hasClock ? integrateSounding(surface, aloft, latDeg) : { fault: "no-launch-time" as const };
      const row = rows.add(station, timeMs, { ...surface, ...result });
      dropCodes.push("fault" in result ? dropCode(result.fault) : 0);
      launches.push({
        row,
        station,
        timeMs,
        latDeg,
        lonDeg,
        heightM: "fault" in result ? Number.NaN : result.aboveSeaLevelM,
      });
      sounding = undefined;
    });
    if (sounding) throw source.error("the file is cut off within a sounding. Fetch it again");
    const moving = splitMovingStations(launches, rows);
    placeStations(launches, rows, source.name);
    const remark = `${source.name}: the position of ${listSome(moving)} changes, as a ship's does, so each place is a station of its own.`;
    return {
      format: "igra",
      batch: { ...rows.finish(), dropCodes: Uint8Array.from(dropCodes) },
      warnings: moving.length > 0 ? [remark] : [],
    };
  },
};

/** The time is the nominal hour, or else that of the release. */
function readHeader(line: Line, text: string, rows: BatchBuilder): Sounding {
  const [, name, ...fields] = HEADER.exec(text) ?? [];
  const rest = fields.pop() ?? "";
  if (rest.split(/\s+|(?=-\d)/).length > 8) {
    throw line.error(
      "this is IGRA's file of derived parameters, whose water vapour stops at 500 hPa. Give the station's -data.txt",
    );
  }
  const [latDeg, lonDeg] = (POSITION.exec(rest) ?? []).slice(1).map((number) => Number(number) / 1e4);
  if (lonDeg === undefined) throw line.error("this is no header of a sounding. The file is cut off or damaged");
  const [year, month, day, hour, release, levelsLeft] = fields.map(Number);
  const [releaseHour, releaseMinute] = [Math.floor(release / 100), release % 100];
  const hasClock = hour !== UNKNOWN_HOUR || releaseHour !== UNKNOWN_HOUR;
  const clock = hour !== UNKNOWN_HOUR ? [hour, 0] : hasClock ? [releaseHour, releaseMinute % 99] : [0, 0];
  const timeMs = line.checkedTime(timeOfParts([year, month, day, ...clock, 0]));
  return { station: rows.station(name.toUpperCase()), timeMs, hasClock, latDeg, lonDeg, aloft: [], levelsLeft };
}

/** A value may touch the flag before it. -9999 is missing, and -8888 was removed by quality control. */
function readLevel(line: Line, text: string, sounding: Sounding): void {
  const numbers = text.match(/-?\d+/g) ?? [];
  if (numbers.length !== LEVEL_FIELDS) {
    throw line.error(
      `${plural(numbers.length, "value")} where a level has ${LEVEL_FIELDS}. The file is cut off or damaged`,
    );
  }
  const [type, , pascals, geopotentialHeightM, tenthsC, perMille, depression] = numbers.map((number) =>
    Number(number) <= GAP_MARK ? Number.NaN : Number(number),
  );
  const temperatureC = tenthsC / 10;
  const vapourPressureHpa =
    saturationPressureHpa(temperatureC - depression / 10) || vapourPressureOfHumidityHpa(perMille / 10, temperatureC);
  const level = { pressureHpa: pascals / 100, geopotentialHeightM, temperatureC, vapourPressureHpa };
  if (type % 10 === 1) sounding.surface ??= level;
  else sounding.aloft.push(level);
  sounding.levelsLeft--;
}

interface Launch extends Site {
  row: number;
  station: number;
  timeMs: number;
}

const hasPosition = ({ latDeg, lonDeg }: Site): boolean => Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360;

/** Gives each place of a moving station a name of its own, and returns the names that the file gave. */
function splitMovingStations(launches: readonly Launch[], rows: BatchBuilder): string[] {
  const moving: string[] = [];
  for (const [station, own] of groupBy(launches.filter(hasPosition), (launch) => launch.station)) {
    if (own.every((launch) => distanceM(launch, own[0]) <= FIXED_WITHIN_M)) continue;
    const { name } = rows.stations[station];
    moving.push(name);
    for (const launch of own) {
      launch.station = rows.station(`${name}_${standInName(name, launch.latDeg, launch.lonDeg)}`);
      rows.stationIndex[launch.row] = launch.station;
    }
  }
  return moving;
}

/** The file gives no height of a station, so it is the median of each year's surfaces. */
function placeStations(launches: readonly Launch[], rows: BatchBuilder, name: string): void {
  const years = groupBy(launches, ({ station, timeMs }) => `${station} ${new Date(timeMs).getUTCFullYear()}`);
  for (const year of years.values()) {
    const placed = year.filter((launch) => hasPosition(launch) && !Number.isNaN(launch.heightM));
    if (placed.length === 0) continue;
    const { station, latDeg, lonDeg } = placed[placed.length >> 1];
    const heightM = Math.round(median(placed.map((launch) => launch.heightM)));
    const [fromMs, toMs] = [year[0].timeMs, year[year.length - 1].timeMs];
    addToHistory(rows.stations[station], {
      latDeg,
      lonDeg,
      heightM,
      aboveSeaLevel: true,
      origin: { name },
      fromMs,
      toMs,
    });
  }
}
