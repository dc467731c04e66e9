import type { Region, Ring } from "../models/coefficients/regions.js";
import { LIMITS } from "../observations/limits.js";
import type { Warn } from "../observations/table.js";
import { listSome, within } from "../support/errors.js";
import * as is from "../support/shape.js";
import { stationKey } from "../support/station-name.js";
import { readJson } from "./files/json.js";
import { Source } from "./files/source.js";

interface Feature {
  properties: { name: string | number };
  geometry: { type: string; coordinates: number[][][] | number[][][][] };
}

const point = is.must(
  "[longitude, latitude] in degrees",
  (value) =>
    Array.isArray(value) &&
    value.length >= 2 &&
    value.every(Number.isFinite) &&
    Math.abs(value[0]) <= 360 &&
    Math.abs(value[1]) <= 90,
);
const atLeast =
  (count: number, what: string, item: is.Shape): is.Shape =>
  (value, path) => {
    is.must(what, (list) => Array.isArray(list) && list.length >= count)(value, path);
    is.listOf(item)(value, path);
  };
const polygon = atLeast(1, "a list of rings", atLeast(3, "a ring of three points or more", point));
const feature = is.objectWith({
  properties: is.objectWith({
    name: is.must(
      "the region's name",
      (name) => Number.isFinite(name) || (typeof name === "string" && name.trim() !== ""),
    ),
  }),
  geometry: is.objectWith({ type: is.oneOf(["Polygon", "MultiPolygon"]) }),
});

/** Regions from the polygons of a GeoJSON file (RFC 7946). Features of one name make one region. */
export function readRegions(path: string, warn: Warn, encoding?: string): Promise<Region[]> {
  const read = async (source: Source): Promise<Region[]> => {
    const json = await readJson(source, "a GeoJSON file", LIMITS.geojsonBytes);
    const features = is.isObject(json) ? (json.type === "Feature" ? [json] : json.features) : undefined;
    if (!Array.isArray(features) || features.length === 0) {
      throw source.error("expected a GeoJSON FeatureCollection of named polygons");
    }
    const regions = new Map<string, { name: string; polygons: Ring[][] }>();
    const crossing = new Set<string>();
    for (const [i, entry] of features.entries()) {
      within(source.path, () => {
        feature(entry, `features[${i}]`);
        const { properties, geometry } = entry as Feature;
        const single = geometry.type === "Polygon";
        (single ? polygon : is.listOf(polygon))(geometry.coordinates, `features[${i}].geometry.coordinates`);
        const spelling = String(properties.name).trim();
        const key = stationKey(spelling);
        const { name, polygons } = regions.get(key) ?? { name: spelling, polygons: [] };
        regions.set(key, { name, polygons });
        for (const rings of (single ? [geometry.coordinates] : geometry.coordinates) as number[][][][]) {
          if (rings.some(crossesAntimeridian)) crossing.add(name);
          polygons.push(rings.map(unwrap));
        }
      });
    }
    for (const { name } of regions.values()) source.checkName(name);
    for (const warning of source.warnings) warn(warning);
    if (crossing.size > 0) {
      warn(
        `In ${listSome([...crossing])}, edges that jump more than 180° of longitude are taken the short way, across the antimeridian.`,
      );
    }
    return [...regions.values()];
  };
  return Source.use(path, read, { encoding });
}

/** An edge from the map's border, as in -180 to 180 or -180 to 30, is drawn the long way on purpose. */
function crossesAntimeridian(ring: number[][]): boolean {
  return ring.some(([lon], i) => {
    const [next] = ring[(i + 1) % ring.length];
    const jump = Math.abs(next - lon);
    return jump < 360 && jump > (Math.abs(lon) === 180 || Math.abs(next) === 180 ? 270 : 180);
  });
}

/** Makes the longitudes run on past ±180. A ring that goes round the globe is closed over the nearer pole. */
function unwrap(ring: number[][]): Ring {
  if (!crossesAntimeridian(ring)) return ring.map(([lon, lat]) => [lon, lat]);
  let last = ring[0][0];
  const points: Ring = [...ring, ring[0]].map(([lon, lat]) => {
    last = lon - 360 * Math.round((lon - last) / 360);
    return [last, lat];
  });
  if (Math.abs(last - ring[0][0]) < 180) return points;
  const pole = ring.reduce((sum, [, lat]) => sum + lat, 0) >= 0 ? 90 : -90;
  return [...points, [last, pole], [ring[0][0], pole]];
}
