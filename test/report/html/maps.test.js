import { parseHTML } from "linkedom";
import { expect, it } from "vitest";
import { gainMap, groupMaps } from "../../../src/report/html/map-plots.js";

const STYLE = { synthetic: false };
const all = (svg, selector) => [...parseHTML(svg).document.querySelectorAll(selector)];
const textsOf = (svg) => all(svg, "text").map(({ textContent }) => textContent);
const stationAt = (name, latDeg, lonDeg) => ({
  name,
  groups: [name],
  gainPct: 0,
  site: { latDeg, lonDeg, heightM: 0 },
});
const modelOf = (name, values) => ({
  correction: { name },
  global: { parameters: ["M"], units: ["m/K"], values: [0] },
  groups: Object.fromEntries(values.map((value, i) => [`S${i}`, { values: [value / 1000] }])),
});

/** The dots' colours as red, green and blue, and the legend's labels. */
function mapOf(values) {
  const stations = values.map((_, i) => stationAt(`S${i}`, i % 5, 2 * i));
  const [{ svg }] = groupMaps({ stations }, [modelOf("m", values)], [], STYLE);
  const colours = all(svg, "circle[fill]").map((dot) => Buffer.from(dot.getAttribute("fill").slice(1), "hex"));
  return { colours, legend: textsOf(svg).slice(textsOf(svg).indexOf("M (mm/K)") + 1) };
}

it("colours a small step of a coefficient far less than a large one", () => {
  const { colours } = mapOf([1, 1.03, 1.93]);
  const [small, large] = [0, 1].map((i) => Math.hypot(...[0, 1, 2].map((c) => colours[i + 1][c] - colours[i][c])));
  expect(small).toBeGreaterThan(0);
  expect(large / small).toBeGreaterThan(15);
});

it.each([
  ["a few values", [-0.7, 0.1, 1.9], ["−1", "−0.5", "0", "0.5", "1", "1.5", "2"]],
  ["one value", [1.23456, 1.23456], ["1.23"]],
  ["a wild one among many", [...Array.from({ length: 30 }, (_, i) => i / 10), 500], ["0", "1", "2", "3", "≥ 4"]],
])("gives %s a legend of round values in the coefficient's unit", (_, values, legend) => {
  const map = mapOf(values);
  expect([map.legend, map.colours.length]).toEqual([legend, values.length]);
});

it("maps the model that serves first", () => {
  const stations = [stationAt("S0", 0, 0), stationAt("S1", 5, 5)];
  const models = ["a", "b"].map((name) => modelOf(name, [1, 2]));
  expect(groupMaps({ stations, model: "b" }, models, [], STYLE).map(({ name }) => name)).toEqual([
    "map-b-M",
    "map-a-M",
  ]);
});

const box = (name, west, south, east, north) => ({
  name,
  polygons: [
    [
      [
        [west, south],
        [east, south],
        [east, north],
        [west, north],
        [west, south],
      ],
    ],
  ],
});

it.each([
  ["that is small and has no station", box("R", 170.2, 3.1, 170.4, 3.3), true],
  ["across the antimeridian", box("R", 175, 0, 185, 10), true],
  ["far larger than the map", box("R", 60, -60, 230, 80), true],
  ["that is out of view", box("R", 0, 0, 10, 10), false],
])("names a region %s: %s", (_, region, isNamed) => {
  const stations = [stationAt("A", 0, 165), stationAt("B", 10, -170)];
  const { svg, narrowSvg } = gainMap({ stations, model: "m" }, [region], STYLE);
  expect([svg, narrowSvg].map((one) => textsOf(one).includes("R"))).toEqual([isNamed, isNamed]);
});

it("says how many regions it names where not all find room", () => {
  const regions = Array.from({ length: 70 }, (_, i) => box(`region ${i}`, i, 0, i + 1, 10));
  const texts = textsOf(
    gainMap({ stations: [stationAt("A", 0, 0), stationAt("B", 10, 70)] }, regions, STYLE).narrowSvg,
  );
  expect(texts).toContain(`regions, ${texts.filter((text) => text.startsWith("region ")).length} of 70 named`);
});
