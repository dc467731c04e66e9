// Turns a weather model's surface fields into weather at each site.

import { undulationM } from "../../../models/atmosphere/gpt.js";
import { raiseWeather } from "../../../models/atmosphere/height-reduction.js";
import { saturationPressureHpa, vapourPressureOfHumidityHpa } from "../../../models/atmosphere/humidity.js";
import { dropCode } from "../../../observations/drop-reasons.js";
import type { ColumnName } from "../../../observations/table.js";
import { READINGS } from "../../../observations/weather/transfer.js";
import { sumOf } from "../../../support/collections.js";
import { listSome } from "../../../support/errors.js";
import { BatchBuilder } from "../../batch-builder.js";
import type { Source } from "../../files/source.js";
import type { ReadContext, Reading } from "../../format.js";
import { refuseProblems, reviewColumns } from "../../table/columns/check-units.js";
import { HEIGHT, VALUE_FIELDS } from "../../table/columns/fields.js";
import type { Match } from "../../table/columns/match.js";
import { toNative } from "../../table/columns/units.js";
import { era5 } from "../../table/services/era5.js";
import { unpacker } from "../cf.js";
import type { Dataset, Fault } from "../dataset.js";
import { matchVariables, serviceOf } from "../variables.js";
import { frameOf, horizontalAxes, runsAlong } from "./frame.js";
import { nodeReader } from "./node-reader.js";
import { requireSites, sampleSites, type Target } from "./sites.js";

/** Farther than this, the standard lapse rate can be wrong by a kelvin or two. */
const FAR_FROM_TERRAIN_M = 200;

const COLUMNS = [...READINGS, "pwvMm"] as const;

/** The values of a field by node and epoch, or NaN if the file lacks it. */
type Sampled = (node: number, epoch: number) => number;

export async function readSingleLevels(source: Source, dataset: Dataset, context: ReadContext): Promise<Reading> {
  const fault: Fault = (cause) => source.error(cause);
  const axes = horizontalAxes(dataset) ?? [];
  const variables = dataset.variables.filter((variable) => runsAlong(variable, axes));
  const names = variables.map(({ name }) => name);
  const matches = matchVariables(variables, context, era5);
  const measured = VALUE_FIELDS.filter((field) => field.isWeather).flatMap((field) => matches.byField.get(field) ?? []);
  refuseProblems(source, matches.problems, matches, names, { noValuesIn: measured.length === 0 && "variable" });
  const frame = frameOf(
    dataset,
    measured.map(({ index }) => variables[index]),
    axes,
    fault,
  );
  const { sites } = context;
  requireSites(sites, fault, ". As the weather for delays, it belongs behind --met");

  const has = (...wanted: ColumnName[]): boolean =>
    measured.some(({ field }) => field.column && wanted.includes(field.column));
  const columns = COLUMNS.filter((name) =>
    name === "vapourPressureHpa" ? has(name, "dewpointC", "humidityPct") : has(name),
  ).filter((name) => name !== "pressureHpa" || matches.byField.has(HEIGHT));
  const rows = new BatchBuilder(source, columns);
  const { targets, nodes, warnings } = await sampleSites(frame, sites, rows, source);
  const sample = (match: Match | undefined): Sampled => {
    if (!match) return () => Number.NaN;
    const variable = variables[match.index];
    const physical = unpacker(variable);
    const unpack = (stored: number): number => toNative(physical(stored), match.unit);
    const values = nodeReader(frame, { variable, unpack }, nodes, frame.time)(0);
    const epochs = values.length / nodes.length;
    // The terrain may come once, without a time.
    return (node, epoch) => values[node * epochs + Math.min(epoch, epochs - 1)];
  };
  const weatherAt = nodeWeather((name) => sample(measured.find(({ field }) => field.column === name)));
  const terrain = matches.byField.get(HEIGHT);
  const terrainAt = sample(terrain);
  const grid = terrain && (await sites.grid());

  const { timesMs } = frame;
  const { fromMs, toMs } = sites.selection;
  rows.reserve(targets.length * timesMs.length);
  const dropCodes = new Uint8Array(targets.length * timesMs.length);
  const far: string[] = [];
  for (const { station, site, corners, reason } of targets) {
    const aboveSeaM = grid && corners.length > 0 ? site.heightM - undulationM(grid, site) : Number.NaN;
    const riseM = (node: number, epoch: number): number => aboveSeaM - terrainAt(node, epoch) || 0;
    const meanRiseM = sumOf(corners, ({ node, weight }) => weight * riseM(node, 0));
    if (Math.abs(meanRiseM) > FAR_FROM_TERRAIN_M)
      far.push(`${rows.stations[station].name} (${meanRiseM.toFixed(0)} m)`);
    for (const [epoch, timeMs] of timesMs.entries()) {
      const row = rows.addRow(station, timeMs);
      const inPeriod = timeMs >= fromMs && timeMs <= toMs;
      if (!inPeriod || corners.length === 0) dropCodes[row] = dropCode(inPeriod ? reason : "outside-period");
      const around = corners.map(({ node }) => weatherAt(node, epoch, riseM(node, epoch)));
      for (const [c, name] of columns.entries())
        rows.values[c][row] = weightedMean(
          around.map((one) => one[name]),
          corners,
        );
    }
  }
  if (!terrain) {
    warnings.push(
      "The weather model's file lacks the height of its terrain, so its values are not carried to each site's height. " +
        "Its surface pressure is left unread, since each 10 m between them is 2.7 mm of delay. Order the geopotential too.",
    );
  }
  if (far.length > 0) {
    warnings.push(
      `Weather is carried far from the weather model's terrain, with a standard lapse rate, at ${listSome(far)}.`,
    );
  }
  const batch = { ...rows.finish(), dropCodes };
  const service = serviceOf(dataset)?.name;
  const { review } = reviewColumns(source, matches, service ? [] : names, batch);
  const virtualSites = sites.sampleGridDeg !== undefined;
  return {
    ...review,
    format: "single-levels",
    service,
    batch,
    warnings: [...(review.warnings ?? []), ...warnings],
    virtualSites,
  };
}

/** Returns a function for a node's weather, carried `riseM` up from its terrain. */
function nodeWeather(
  sample: (name: ColumnName) => Sampled,
): (node: number, epoch: number, riseM: number) => Record<(typeof COLUMNS)[number], number> {
  const [temperature, vapour, pressure, seaLevel, altimeter, water] = COLUMNS.map(sample);
  const [humidity, dewpoint] = [sample("humidityPct"), sample("dewpointC")];
  return (node, epoch, riseM) => {
    const temperatureC = temperature(node, epoch);
    const vapourPressureHpa =
      vapour(node, epoch) ||
      vapourPressureOfHumidityHpa(humidity(node, epoch), temperatureC) ||
      saturationPressureHpa(dewpoint(node, epoch));
    return {
      ...raiseWeather({ temperatureC, vapourPressureHpa, pressureHpa: pressure(node, epoch) }, riseM),
      seaLevelPressureHpa: seaLevel(node, epoch),
      altimeterHpa: altimeter(node, epoch),
      // The column above thins with height as the vapour at its foot does.
      pwvMm:
        water(node, epoch) *
        raiseWeather({ temperatureC, vapourPressureHpa: 1, pressureHpa: Number.NaN }, riseM).vapourPressureHpa,
    };
  };
}

/** Over the nodes that have a value, since ERA5-Land leaves the sea empty. */
function weightedMean(values: readonly number[], corners: Target["corners"]): number {
  const present = corners
    .map(({ weight }, i) => ({ weight, value: values[i] }))
    .filter(({ value }) => !Number.isNaN(value));
  return sumOf(present, ({ weight, value }) => weight * value) / sumOf(present, ({ weight }) => weight);
}
