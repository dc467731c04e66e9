// Where a gridded weather model is sampled: the sites, and the nodes around each.

import { type Site, wrapLongitude } from "../../../models/atmosphere/geodesy.js";
import { terrainHeightM, undulationM } from "../../../models/atmosphere/gpt.js";
import type { Grid } from "../../../models/atmosphere/gpt-grid.js";
import type { Reason } from "../../../observations/drop-reasons.js";
import { checkSize } from "../../../observations/group-by-station.js";
import { listedPositions, siteOf } from "../../../observations/positions.js";
import { selectsName } from "../../../observations/select.js";
import { isLocated, type Station, UNKNOWN_SITE } from "../../../observations/table.js";
import { listSome, within } from "../../../support/errors.js";
import { StationIndex } from "../../../support/station-index.js";
import { stationKey } from "../../../support/station-name.js";
import type { BatchBuilder } from "../../batch-builder.js";
import { standInName } from "../../batch-builder.js";
import type { Source } from "../../files/source.js";
import type { SiteOptions } from "../../format.js";
import type { Fault } from "../dataset.js";
import { Axis } from "./axes.js";
import type { GridFrame } from "./frame.js";
import type { Node } from "./node-reader.js";

export interface Target {
  station: number;
  site: Site;
  /** Indices into the list of nodes to read, with bilinear weights. */
  corners: { node: number; weight: number }[];
  /** Why it has no corners. */
  reason: Reason;
}

export interface Sampling {
  targets: Target[];
  nodes: Node[];
  warnings: string[];
}

function virtualSites(lat: Axis, lon: Axis, stepDeg: number, grid: Grid): Station[] {
  const [lats, lons] = [lat.multiplesOf(stepDeg), lon.multiplesOf(stepDeg).map(wrapLongitude)];
  within("--sample-grid", () => checkSize(0, lats.length * lons.length));
  return lats.flatMap((latDeg) =>
    lons.map((lonDeg) => {
      const site = { latDeg, lonDeg, heightM: 0 };
      const heightM = Math.round(100 * (terrainHeightM(grid, site) + undulationM(grid, site))) / 100;
      return {
        name: standInName("", latDeg, lonDeg),
        positions: [{ latDeg, lonDeg, heightM, origin: { name: "--sample-grid" } }],
      };
    }),
  );
}

export function requireSites(
  options: SiteOptions | undefined,
  fault: Fault,
  other = "",
): asserts options is SiteOptions {
  if (options && (options.stations.length > 0 || options.sampleGridDeg !== undefined)) return;
  throw fault(
    `a weather model needs sites. Give them with --stations FILE, or make some with --sample-grid DEG${other}`,
  );
}

/** Adds the sites to `rows` as its stations. */
export async function sampleSites(
  frame: GridFrame,
  options: SiteOptions,
  rows: BatchBuilder,
  source: Source,
): Promise<Sampling> {
  const fault: Fault = (cause) => source.error(cause);
  const { selection, sampleGridDeg } = options;
  const [lat, lon] = [new Axis(frame.latDeg, false, fault), new Axis(frame.lonDeg, true, fault)];
  const listedSites = [
    ...options.stations,
    ...(sampleGridDeg ? virtualSites(lat, lon, sampleGridDeg, await options.grid()) : []),
  ];
  const needsGeoid = listedSites.some(({ positions }) => positions.some((position) => position.aboveSeaLevel));
  const grid = needsGeoid ? await options.grid() : undefined;
  const directory = new StationIndex(listedSites);
  const nodes = new Map<number, Node & { node: number }>();
  const stations = new Map(listedSites.map((station) => [stationKey(station.name), station]));
  const targets = [...stations.values()].map((listed): Target => {
    const station = rows.station(listed.name);
    const wanted = selectsName(selection, listed.name);
    const site = wanted ? siteOf(listed.name, listedPositions(directory, listed), grid) : UNKNOWN_SITE;
    if (!isLocated(site)) return { station, site, corners: [], reason: wanted ? "no-coordinates" : "not-selected" };
    rows.stations[station].positions = [{ ...site, origin: listed.positions[0]?.origin ?? { name: source.name } }];
    const corners = lat.around(site.latDeg).flatMap((north) =>
      lon.around(site.lonDeg).map((east) => {
        const key = north.index * frame.lonDeg.length + east.index;
        const known = nodes.get(key) ?? { row: north.index, column: east.index, node: nodes.size };
        nodes.set(key, known);
        return { node: known.node, weight: north.weight * east.weight };
      }),
    );
    return { station, site, corners, reason: "outside-weather-model" };
  });

  const outside = targets.filter(({ corners, reason }) => corners.length === 0 && reason === "outside-weather-model");
  const warnings: string[] = [];
  if (outside.length > 0) {
    warnings.push(
      `Outside the weather model's area, and dropped: ${listSome(outside.map(({ station }) => rows.stations[station].name))}.`,
    );
  }
  if (sampleGridDeg && targets.length > 1) {
    warnings.push(
      "Neighbouring sites of --sample-grid are not independent, so a fit clusters by area or time rather than by site.",
    );
  }
  return { targets, nodes: [...nodes.values()], warnings };
}
