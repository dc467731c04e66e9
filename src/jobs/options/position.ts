// `--lat`, `--lon` and `--height`.

import type { Site } from "../../models/atmosphere/geodesy.js";
import type { Series } from "../../observations/table.js";
import { TropofitError } from "../../support/errors.js";
import { physical } from "./input.js";

export interface AntennaOptions {
  /** Degrees and ellipsoidal metres: where the antenna of the one station stands. */
  lat?: number;
  lon?: number;
  height?: number;
}

/** The site with those parts that the options give. */
export function placedBy({ lat, lon, height }: AntennaOptions, site: Site): Site {
  return { latDeg: lat ?? site.latDeg, lonDeg: lon ?? site.lonDeg, heightM: height ?? site.heightM };
}

/** The series that the options place, if they give any part of a position. */
export function seriesToPlace({ lat, lon, height }: AntennaOptions, table: readonly Series[]): Series | undefined {
  if ((lat ?? lon ?? height) === undefined) return undefined;
  if (table.length <= 1) return table[0];
  throw new TropofitError(
    `--lat, --lon and --height place one station, but the files have ${table.length}. Use --stations or --only`,
  );
}

export const POSITION_OPTIONS = {
  lat: { kind: physical("latDeg"), help: "Degrees north" },
  lon: { kind: physical("lonDeg"), help: "Degrees east" },
  height: { kind: physical("heightM"), help: "Metres above the ellipsoid" },
};
