// Each station's position, epochs and measured weather. The session's wet delay is an a-priori value, not data,
// and is never read.

import { createHash } from "node:crypto";
import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { addPosition } from "../../observations/positions.js";
import { clockMs, fullYear, isPlausibleTime, timeOfDate } from "../../support/calendar.js";
import { listSome } from "../../support/errors.js";
import { stationKey } from "../../support/station-name.js";
import { plural } from "../../support/words.js";
import { BatchBuilder } from "../batch-builder.js";
import type { Source } from "../files/source.js";
import type { Reading } from "../format.js";
import { readValues } from "../netcdf/cf.js";
import { classicDataset } from "../netcdf/classic.js";
import { type Dataset, type Fault, numberAttribute } from "../netcdf/dataset.js";
import { isHdf5, readHdf5Whole } from "../netcdf/hdf5.js";
import { toNative } from "../table/columns/units.js";
import type { SessionFiles } from "./files.js";
import { parseWrapper } from "./wrapper.js";

/** Two-digit years from this one on are in the 1900s. */
const PIVOT_YEAR = 70;

/** RelHum is a fraction, even where its Units attribute says "%". */
const WEATHER = [
  { variable: "TempC", column: "temperatureC", scale: 1, missingBelow: -99 },
  { variable: "AtmPres", column: "pressureHpa", scale: 1, missingBelow: 1e-9 },
  { variable: "RelHum", column: "humidityPct", scale: 100, missingBelow: 0 },
] as const;
const MAX_SCANS = 1e6;

interface SessionFile {
  dataset: Dataset;
  fault: Fault;
}

/** A constant series may be stored once, with its true length in REPEAT. */
function seriesIn({ dataset, fault }: SessionFile, name: string): Float64Array | undefined {
  const variable = dataset.variables.find((one) => one.name === name);
  if (!variable) return undefined;
  const values = readValues(variable, fault);
  const [repeat] = numberAttribute(variable, "REPEAT");
  if (repeat === undefined || (values.length > 5 && values.length >= repeat)) return values;
  if (!(repeat >= 1 && repeat <= MAX_SCANS)) throw fault(`${name} claims to repeat ${plural(repeat, "time")}`);
  return Float64Array.from({ length: repeat * values.length }, (_, i) => values[i % values.length]);
}

function epochsIn(file: SessionFile): Float64Array {
  const [dates, seconds] = [seriesIn(file, "YMDHM"), seriesIn(file, "Second")];
  if (!dates || !seconds || dates.length !== 5 * seconds.length) {
    throw file.fault("YMDHM and Second are missing or differ in length");
  }
  return seconds.map((second, i) => {
    const [year, month, day, hour, minute] = dates.subarray(5 * i, 5 * i + 5);
    const timeMs =
      timeOfDate(fullYear(year, PIVOT_YEAR), month, day) + clockMs(hour, minute, 0) + Math.round(1000 * second);
    if (!isPlausibleTime(timeMs)) throw file.fault(`scan ${i + 1} has no valid time`);
    return timeMs;
  });
}

export async function readSessions(source: Source, sessions: readonly SessionFiles[]): Promise<Reading> {
  const rows = new BatchBuilder(
    source,
    WEATHER.map(({ column }) => column),
  );
  const hash = createHash("sha256");
  const withoutWeather: string[] = [];
  const withoutTimes: string[] = [];
  for (const files of sessions) {
    hash.update(files.wrapper);
    const open = async (path: string | undefined): Promise<SessionFile | undefined> => {
      const content = path === undefined ? undefined : await files.read(path);
      if (!content) return undefined;
      hash.update(content);
      const fault: Fault = (cause) => source.error(`${path}: ${cause}`);
      if (isHdf5(content)) return { fault, dataset: await readHdf5Whole(content, fault) };
      return {
        fault,
        dataset: classicDataset(
          { size: content.length, at: (from, length) => content.subarray(from, from + length) },
          fault,
        ),
      };
    };
    const wrapper = parseWrapper(files.wrapper);
    const positions = await open(wrapper.positions ?? "Apriori/Station.nc");
    const listed =
      positions?.dataset.variables
        .find(({ name, type }) => name === "AprioriStationList" && type === "text")
        ?.readText()
        .map(stationKey) ?? [];
    const xyz = positions && seriesIn(positions, "AprioriStationXYZ");

    for (const { name, times, weather } of wrapper.stations) {
      const timeFile = await open(times);
      if (!timeFile) {
        withoutTimes.push(name);
        continue;
      }
      const station = rows.station(name);
      const at = 3 * listed.indexOf(stationKey(name));
      const site = xyz && siteOfXyz(xyz[at], xyz[at + 1], xyz[at + 2]);
      if (site) addPosition(rows.stations[station], { ...site, origin: { name: source.name } });
      const met = await open(weather);
      if (!met) withoutWeather.push(name);
      addScans(rows, station, epochsIn(timeFile), met);
    }
  }
  if (rows.length === 0) {
    throw source.error("no station's TimeUTC.nc was found. A wrapper must stand in its session's folder");
  }
  const warnings = [
    ...(withoutWeather.length > 0 ? [`${source.name} has no weather file for ${listSome(withoutWeather)}.`] : []),
    ...(withoutTimes.length > 0 ? [`${source.name} names ${listSome(withoutTimes)}, whose files are absent.`] : []),
  ];
  const hint = `${source.name} is a vgosDB session, which gives weather but no measured delay.`;
  // An archive is one file with a hash of its own; a wrapper's hash must cover the files that it names.
  return {
    format: "vgosdb",
    batch: rows.finish(),
    warnings,
    hint,
    ...(/\.wrp$/i.test(source.name) && { sha256: hash.digest("hex") }),
  };
}

function addScans(rows: BatchBuilder, station: number, epochs: Float64Array, met: SessionFile | undefined): void {
  const first = rows.length;
  for (const timeMs of epochs) rows.addRow(station, timeMs);
  for (const [c, { variable, scale, missingBelow }] of WEATHER.entries()) {
    const values = met && seriesIn(met, variable);
    if (met && values && values.length !== epochs.length) {
      throw met.fault(`${variable} has ${plural(values.length, "value")} for ${plural(epochs.length, "scan")}`);
    }
    for (let i = 0; i < epochs.length; i++) {
      rows.values[c][first + i] =
        values && values[i] >= missingBelow ? toNative(values[i], { scale, offset: 0 }) : Number.NaN;
    }
  }
}
