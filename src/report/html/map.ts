// Stations as coloured dots on a map.
import { createRequire } from "node:module";
import * as Plot from "@observablehq/plot";
import { feature } from "topojson-client";
import { type Site, wrapLongitude } from "../../models/atmosphere/geodesy.js";
import type { Region, Ring } from "../../models/coefficients/regions.js";
import { axisLabel, COLOURS, type Drawing, draw, type Style, widthOf } from "./draw.js";

const MAX_REGION_POINTS = 20_000;

/** Regions' edges are straight in longitude and latitude, but a projection joins points by great circles. */
function outline(ring: Ring, every: number): number[][] {
  const corners = [...ring.filter((_, i) => ring.length < 20 || i % every === 0), ring[0]];
  return corners.flatMap(([lon, lat], i) => {
    const [nextLon, nextLat] = corners[i + 1] ?? [lon, lat];
    const steps = Math.ceil(Math.abs(nextLon - lon) / 3) || 1;
    return Array.from({ length: steps }, (_, s) => [
      lon + ((nextLon - lon) * s) / steps,
      lat + ((nextLat - lat) * s) / steps,
    ]);
  });
}

const MARGINS = { marginLeft: 48, marginRight: 22, marginTop: 8, marginBottom: 24 };
const MAX_NAMES = 24;
/** Among more dots than these, a name could belong to any of several. */
const CROWDED_ABOVE = 40;

export interface Dot {
  site: Site;
  colour: string;
  /** Written beside it where there is room. Those that come first are served first. */
  name: string;
  /** Shown when the reader points at it. */
  title?: string;
}

/** The middle of the map and its width, in degrees. It is half as high. */
interface Extent {
  lonDeg: number;
  latDeg: number;
  spanDeg: number;
}

/** With the frame's size in pixels. */
type View = Extent & { width: number; height: number };

/** The whole world, or a box around stations that stand close together, also across the antimeridian. */
function extentOf(sites: readonly Site[]): Extent {
  const lons = sites.map(({ lonDeg }) => lonDeg).sort((a, b) => a - b);
  const gaps = lons.map((lonDeg, i) => (lons[i + 1] ?? lons[0] + 360) - lonDeg);
  const across = 360 - Math.max(...gaps);
  const east = lons[gaps.indexOf(Math.max(...gaps))];
  const [south, north] = [Math.min, Math.max].map((pick) => pick(...sites.map(({ latDeg }) => latDeg)));
  const spanDeg = Math.max(8, 1.2 * across, 2.4 * (north - south));
  if (spanDeg > 240) return { lonDeg: 0, latDeg: 0, spanDeg: 360 };
  const reach = 90 - spanDeg / 4;
  return { lonDeg: east - across / 2, latDeg: Math.max(-reach, Math.min(reach, (south + north) / 2)), spanDeg };
}

/** From the frame's top left corner. */
function pixelOf(view: View, lonDeg: number, latDeg: number): [dx: number, dy: number] {
  const scale = view.width / view.spanDeg;
  return [
    view.width / 2 + scale * wrapLongitude(lonDeg - view.lonDeg),
    view.height / 2 - scale * (latDeg - view.latDeg),
  ];
}

function textAt(text: string, [dx, dy]: number[], more: Plot.TextOptions): Plot.Markish {
  return Plot.text([text], { frameAnchor: "top-left", lineAnchor: "middle", dx, dy, ...more });
}

/** Meridians and parallels, with their degrees along the edges. */
function graticuleMarks(view: View): Plot.Markish[] {
  const step = [2, 5, 10, 20, 30, 60].find((degrees) => (view.width * degrees) / view.spanDeg >= 55) ?? 60;
  const multiples = (middle: number, half: number, every: number): number[] => {
    const first = Math.floor((middle - half) / every) + 1;
    return Array.from({ length: Math.ceil((middle + half) / every) - first }, (_, i) => (first + i) * every);
  };
  const degrees = (value: number, [below, above]: string): string =>
    `${Math.abs(value)}°${value % 180 === 0 ? "" : value < 0 ? below : above}`;
  const lons = multiples(view.lonDeg, view.spanDeg / 2, step).map(wrapLongitude);
  const lats = multiples(view.latDeg, view.spanDeg / 4, Math.min(30, step));
  const around = Array.from({ length: 181 }, (_, i) => 2 * i - 180);
  const coordinates = [
    ...lons.map((lon) => [-90, 0, 90].map((lat) => [lon, lat])),
    ...lats.map((lat) => around.map((lon) => [lon, lat])),
  ];
  return [
    Plot.geo({ type: "MultiLineString", coordinates }, { strokeOpacity: 0.12 }),
    ...lons.map((lon) =>
      textAt(degrees(lon, "WE"), [pixelOf(view, lon, 0)[0], view.height + 13], { textAnchor: "middle" }),
    ),
    ...lats.map((lat) => textAt(degrees(lat, "SN"), [-5, pixelOf(view, 0, lat)[1]], { textAnchor: "end" })),
  ];
}

/** As many names as find room between the dots. */
function nameMarks(view: View, stations: readonly Dot[]): Plot.Markish[] {
  const dots = stations.map(({ site }) => pixelOf(view, site.lonDeg, site.latDeg));
  const boxes: { text: string; x: number; y: number; width: number; isLeft: boolean }[] = [];
  for (const { name, site } of stations) {
    if (boxes.length === MAX_NAMES) break;
    const text = axisLabel(name, 14);
    const width = widthOf(text);
    const [dx, dy] = pixelOf(view, site.lonDeg, site.latDeg);
    const places = [0, -10, 10].flatMap((down) =>
      [dx + 7, dx - 7 - width].map((x) => ({ text, x, y: dy + down, width, isLeft: x < dx })),
    );
    const free = places.find(
      ({ x, y }) =>
        x > 0 &&
        x + width < view.width &&
        y > 7 &&
        y < view.height - 7 &&
        !dots.some(([across, down]) => Math.abs(down - y) < 7 && across > x - 2 && across < x + width) &&
        boxes.every((box) => Math.abs(box.y - y) > 15 || x > box.x + box.width || box.x > x + width),
    );
    if (free) boxes.push(free);
  }
  return boxes.map(({ text, x, y, width, isLeft }) =>
    textAt(text, [isLeft ? x + width : x, y], {
      textAnchor: isLeft ? "end" : "start",
      fill: COLOURS.black,
      stroke: "white",
      strokeWidth: 2.5,
    }),
  );
}

export function drawMap(
  dots: readonly Dot[],
  regions: readonly Region[],
  { width, heading, legend }: Required<Pick<Drawing, "width" | "heading" | "legend">>,
  style: Style,
): string {
  const frameWidth = width - MARGINS.marginLeft - MARGINS.marginRight;
  const view = { ...extentOf(dots.map(({ site }) => site)), width: frameWidth, height: frameWidth / 2 };
  const half = view.spanDeg / 2 - 1e-6;
  const corners = [-1, 1].map((side) => [view.lonDeg + side * half, view.latDeg + (side * half) / 2]);
  const world = createRequire(import.meta.url)("world-atlas/land-110m.json") as Parameters<typeof feature>[0];
  const rings = regions.flatMap(({ polygons }) => polygons.flat());
  const every = Math.ceil(rings.reduce((sum, ring) => sum + ring.length, 0) / MAX_REGION_POINTS);
  return draw(
    {
      width,
      height: view.height + MARGINS.marginTop + MARGINS.marginBottom,
      ...MARGINS,
      projection: {
        type: "equirectangular",
        rotate: [-view.lonDeg, 0],
        domain: { type: "MultiPoint", coordinates: corners },
      },
      color: { type: "identity" },
      marks: [
        Plot.geo(feature(world, world.objects.land), { fill: "#e6e6e0" }),
        ...graticuleMarks(view),
        Plot.geo(
          {
            type: "MultiLineString",
            coordinates: rings.slice(0, MAX_REGION_POINTS / 20).map((ring) => outline(ring, every)),
          },
          { stroke: COLOURS.purple, strokeWidth: 1.5 },
        ),
        Plot.dot(dots, {
          x: ({ site }) => site.lonDeg,
          y: ({ site }) => site.latDeg,
          fill: "colour",
          title: "title",
          r: dots.length > width / 6 ? 2.5 : 4.5,
          stroke: COLOURS.black,
          strokeWidth: 0.5,
        }),
        ...(dots.length > CROWDED_ABOVE ? [] : nameMarks(view, dots)),
        Plot.frame({ stroke: COLOURS.grey }),
      ],
      heading,
      legend: regions.length > 0 ? [...legend, ["regions", COLOURS.purple]] : legend,
    },
    style,
  );
}
