// Stations as coloured dots on a map.
import { createRequire } from "node:module";
import * as Plot from "@observablehq/plot";
import { feature } from "topojson-client";
import { type Site, wrapLongitude } from "../../models/atmosphere/geodesy.js";
import { type Region, type Ring, regionContains } from "../../models/coefficients/regions.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { axisLabel, COLOURS, type Drawing, draw, type Style } from "./draw.js";
import { type Label, MapLabels, type Pixel } from "./map-labels.js";

const MAX_REGION_POINTS = 20_000;
const MAX_RINGS = 1000;
/** The outlines' purple, dark enough for text. */
const REGION_TEXT = "#86285c";
/** Regions are looked for at this many places across the map, and at the stations. */
const SAMPLES_ACROSS = 32;

/** The regions with few enough corners to draw. */
function simplified(regions: readonly Region[]): Region[] {
  const rings = regions.flatMap(({ polygons }) => polygons.flat());
  const every = Math.ceil(sumOf(rings, (ring) => ring.length) / MAX_REGION_POINTS);
  const thinned = (ring: Ring): Ring => ring.filter((_, i) => ring.length < 20 || i % every === 0);
  return regions.map(({ name, polygons }) => ({ name, polygons: polygons.map((polygon) => polygon.map(thinned)) }));
}

/** Regions' edges are straight in longitude and latitude, but a projection joins points by great circles. */
function outline(ring: Ring): number[][] {
  const corners = [...ring, ring[0]];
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
const MAX_REGION_NAMES = 60;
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
function pixelOf(view: View, lonDeg: number, latDeg: number): Pixel {
  const scale = view.width / view.spanDeg;
  return [
    view.width / 2 + scale * wrapLongitude(lonDeg - view.lonDeg),
    view.height / 2 - scale * (latDeg - view.latDeg),
  ];
}

function placeOf(view: View, [dx, dy]: Pixel): [lonDeg: number, latDeg: number] {
  const scale = view.width / view.spanDeg;
  return [wrapLongitude(view.lonDeg + (dx - view.width / 2) / scale), view.latDeg - (dy - view.height / 2) / scale];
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

/** Where regions overlap, the first wins. */
function regionAt(view: View, regions: readonly Region[], pixel: Pixel): string | undefined {
  const [lonDeg, latDeg] = placeOf(view, pixel);
  return regions.find((region) => regionContains(region, latDeg, lonDeg))?.name;
}

/** A point well within each region that is in view, whatever its shape. The largest regions come first. */
function regionAnchors(view: View, regions: readonly Region[], dots: readonly Pixel[]): [name: string, at: Pixel][] {
  const step = view.width / SAMPLES_ACROSS;
  const lattice = Array.from(
    { length: SAMPLES_ACROSS ** 2 / 2 },
    (_, i): Pixel => [step * ((i % SAMPLES_ACROSS) + 0.5), step * (Math.floor(i / SAMPLES_ACROSS) + 0.5)],
  );
  const meanOf = (points: readonly Pixel[]): Pixel => [
    sumOf(points, ([x]) => x) / points.length,
    sumOf(points, ([, y]) => y) / points.length,
  ];
  // A small region without a station may fall between the lattice's points.
  const middles = regions
    .slice(0, MAX_RINGS)
    .flatMap(({ polygons }) => polygons.flat().slice(0, 1))
    .map((ring) => pixelOf(view, ...meanOf(ring)))
    .filter(([x, y]) => x > 0 && x < view.width && y > 0 && y < view.height);
  const samples = groupBy([...lattice, ...middles, ...dots], (pixel) => regionAt(view, regions, pixel));
  return [...samples]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([name, points]) => {
      const [x, y] = meanOf(points);
      const distance = (point: Pixel): number => Math.hypot(point[0] - x, point[1] - y);
      return [name, points.reduce((a, b) => (distance(b) < distance(a) ? b : a))];
    });
}

function labelMarks(view: View, { text, at, textAnchor, leader }: Label, fill: string): Plot.Markish[] {
  const ends = leader?.map((pixel) => placeOf(view, pixel));
  return [
    ends && Plot.line(ends, { curve: "linear", stroke: "white", strokeWidth: 3 }),
    ends && Plot.line(ends, { curve: "linear", stroke: COLOURS.black, strokeWidth: 1.2, strokeDasharray: "2 2" }),
    textAt(text, at, { textAnchor, fill, stroke: "white", strokeWidth: 2.5 }),
  ];
}

/** As many names as find room, of the regions first and then of the stations, with the legend's entry for regions. */
function namesOn(
  view: View,
  dots: readonly Dot[],
  regions: readonly Region[],
): { marks: Plot.Markish[]; entry: string } {
  const pixels = dots.map(({ site }) => pixelOf(view, site.lonDeg, site.latDeg));
  const labels = new MapLabels(view, pixels);
  const anchors = regionAnchors(view, regions, pixels);
  const ofRegions = anchors
    .slice(0, MAX_REGION_NAMES)
    .flatMap(
      ([name, at]) => labels.near(axisLabel(name, 24), at, (pixel) => regionAt(view, regions, pixel) === name) ?? [],
    );
  const ofStations = (dots.length > CROWDED_ABOVE ? [] : dots)
    .flatMap(({ name }, s) => labels.beside(axisLabel(name, 14), pixels[s]) ?? [])
    .slice(0, MAX_NAMES);
  return {
    marks: [
      ...ofRegions.flatMap((label) => labelMarks(view, label, REGION_TEXT)),
      ...ofStations.flatMap((label) => labelMarks(view, label, COLOURS.black)),
    ],
    entry: ofRegions.length < anchors.length ? `regions, ${ofRegions.length} of ${anchors.length} named` : "regions",
  };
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
  const drawn = simplified(regions);
  const rings = drawn.flatMap(({ polygons }) => polygons.flat()).slice(0, MAX_RINGS);
  const names = namesOn(view, dots, drawn);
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
        Plot.dot(dots, {
          x: ({ site }) => site.lonDeg,
          y: ({ site }) => site.latDeg,
          fill: "colour",
          title: "title",
          r: dots.length > width / 6 ? 2.5 : 4.5,
          stroke: COLOURS.black,
          strokeWidth: 0.5,
        }),
        Plot.geo(
          { type: "MultiLineString", coordinates: rings.map(outline) },
          { stroke: COLOURS.purple, strokeWidth: 1.2 },
        ),
        ...names.marks,
        Plot.frame({ stroke: COLOURS.grey }),
      ],
      heading,
      legend: regions.length > 0 ? [...legend, [names.entry, COLOURS.purple]] : legend,
    },
    style,
  );
}
