// The cases are invented, so their right values are known; they are written out here.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fit } from "../../src/index.js";
import { fixture, runs, scratch, textOf } from "../helpers/files.js";
import { expectRows, flagsAdvisedBy, gridFile, RESAVED, readAndWarnings } from "../helpers/jobs.js";

const list = (name) => fixture(`cases/lists/${name}`);
const text = (...lines) => scratch("list.txt", `${lines.join("\n")}\n`);
const placedBy = (path, options) => readAndWarnings(list("one-row.csv"), { stations: [path], ...options });
const at = (lat_deg, lon_deg, height_m) => [{ lat_deg, lon_deg, height_m }];
const [ALPH, SOUTH, XYZ] = [at(47.91, 11.805, 650), at(-0.5, -70.755, 650), at(48.00754, 10.7843, 622.8566)];
const numbered = (...flags) => ({ stationColumn: flags });

const CASES = [
  ["dms-list.txt", ALPH],
  ["unnamed-first-list.txt", ALPH],
  ["name-last-list.txt", ALPH, numbered("station=#4", "lon=#1", "lat=#2", "height=#5")],
  ["gipsy.staDb", XYZ],
  ["vlbi.snx", XYZ],
];

it.each(CASES)("%s gives its position, however it was saved", async (name, expected, options) => {
  for (const save of [String, ...Object.values(RESAVED)]) {
    expectRows((await placedBy(scratch(name, save(textOf(list(name)))), options)).rows, expected);
  }
});

it.each([
  [
    ["ID,Lat_degree,Lat_minute,Lat_second,Lon_degree,Lon_minute,Lon_second,Height", "ALPH,-0,30,0,-70,45,18,650"],
    SOUTH,
  ],
  [["name;lat sec;lat min;lat deg;long deg;long min;long sec;h", "ALPH;36,0;54;47;11;48;18,0;650"], ALPH],
  [["Site,Latitude,Min,Sec,NS,Longitude,Min,Sec,EW,Height", "ALPH,0,30,0.0,S,70,45,18.0,W,650"], SOUTH],
  [["Site,Latitude,,,Longitude,,,Height", "ALPH,47,54,36,11,48,18,650"], ALPH],
  [["site,LAT(d),LAT(m),LON(d),LON(m),HGT(m)", "ALPH,47,54.6,11,48.3,650"], ALPH],
  [["site,lat,lon,h", `ALPH,"0°30'00""S","70°45'18""W",650`], SOUTH],
  [["site,lat,lon,h", "ALPH,-0:30:00,-70 45 18.0,650"], SOUTH],
  [["site,lat,lon,h", "ALPH,0.5S,W 70.755,650"], SOUTH],
  [["site,lat,lat_min,lon,h", "ALPH,47.91,47.5,11.805,650"], ALPH],
  [["ALPH -0 30 0.0 -70 45 18.0 650.0"], SOUTH],
  [["ALPH 0 30 0.0 S 70 45 18.0 W 650.0"], SOUTH],
  [["650.0 11 48 18.0 47 54 36.0 ALPH"], ALPH, numbered("station=#8", "height=#1", "lon=#2:dms", "lat=#5:dms")],
  [
    ["11.0 47.0 BETA 1.0 a hill", "11.805 47.91 ALPH 650.0 far from here", "12.0 48.0 GAMM 2.0 a lake"],
    ALPH,
    numbered("station=#3", "lon=#1", "lat=#2", "height=#4"),
  ],
  [["ALPH 47.91 11.805 2132.546"], ALPH, numbered("height=#4:ft")],
  [
    ["Kennung;Breite;Länge;Höhe", "ALPH;47,91;11,805;650"],
    ALPH,
    numbered("station=Kennung", "lat=Breite", "lon=Länge", "height=Höhe"),
  ],
  [[",lat,lon,height,name", "ALPH,47.91,11.805,650,Alpha hill"], ALPH],
  [[",lat,lon,height,name", "0,1.5,2.5,3,BETA", "1,47.91,11.805,650,ALPH"], ALPH],
  [
    [
      "ALPH STATE 2021-01-01 00:00:00 4.2e6 8e5 4.7179e6 0 0 0",
      "ALPH STATE 2001-01-01 00:00:00 4.2e6 8e5 4.7178e6 0 0 0",
    ],
    XYZ,
  ],
])("%j gives its position", async (lines, expected, options) => {
  expectRows((await placedBy(text(...lines), options)).rows, expected);
});

it.each([
  [
    ["ID,Lat_deg,Lat_min,Lon_deg,Lon_min,Height", "ALPH,47,,11,48,650"],
    /line 2: "47" from column "Lat_deg" on is no angle/,
  ],
  [["ID,Lat_deg,Lat_min,Lon_deg,Lon_min,Height", "ALPH,47,84,11,48,650"], /line 2: "47 84"/],
  [["site,lat,lon,h", "ALPH,11.8E,47.9N,650"], /"11.8E" in column "lat"/],
  [["11.805 47.910 45.1 650.0 ALPH"], /is no station's name.*--station-column station=#5/s],
  [["site,lat,lon,Hoehe", "ALPH,47.91,11.805,650"], /--station-column height=NAME.*#4 "Hoehe"/s],
  [["ALPH 47.91 11.805 650.0"], /--station-column lat=Breite names no column/, numbered("lat=Breite")],
])("%j is refused", async (lines, message, options) => {
  await expect(placedBy(text(...lines), options)).rejects.toThrow(message);
});

it("knows a VLBI name with a blank", async () => {
  const stations = [scratch("a.snx", textOf(list("vlbi.snx")).replace("ALPH    ", "NRAO 140"))];
  expectRows(
    (await readAndWarnings(text("station,time,zwd_m", "NRAO_140,2021-05-01T00:00Z,0.1"), { stations })).rows,
    XYZ,
  );
});

describe("the advice works the first time", () => {
  it("for a height in feet, whose assumed unit is shown", async () => {
    const { said, readings } = await placedBy(list("feet-list.csv"));
    expect(readings.at(-1).columns.at(-1)).toEqual({ name: "ELEV", field: "height", unit: "m" });
    const options = { ...flagsAdvisedBy(said.slice(said.indexOf("feet above"))), grid: gridFile() };
    expectRows((await placedBy(list("feet-list.csv"), options)).rows, at(44.5, -103.5, 914.4 + 40));
  });

  it("for a station that the list calls otherwise", async () => {
    const options = { inputs: [list("ALPH_21.csv")], stations: [list("alph.ell")], grid: gridFile() };
    const { message } = await fit(options).catch((error) => error);
    expect(message).toMatch(/list has ALPH,/);
    expect((await fit({ ...options, ...flagsAdvisedBy(message) })).stationSites).toEqual({
      ALPH_21: { latDeg: 47.91, lonDeg: 11.805, heightM: 650 },
    });
  });

  it("for a name that stands last, once the numbers are filled in", async () => {
    const { message } = await placedBy(list("name-last-list.txt")).catch((error) => error);
    const filled = message.replace("lat=#N", "lat=#2").replace("lon=#N", "lon=#1").replace("height=#N", "height=#5");
    expectRows((await placedBy(list("name-last-list.txt"), flagsAdvisedBy(filled))).rows, ALPH);
  });

  it("for a workbook", () => expect(placedBy(list("list.xlsx"))).rejects.toThrow(/save the sheet as CSV/));
});

it("gives the same position for columns in any order, spelling and company, and accounts for each", async () => {
  const named = (field, names, ...cells) => fc.constantFrom(...names).map((name) => [{ name, field, cells }]);
  const inParts = (field, word, parts) =>
    fc.constant(
      ["deg", "min", "sec"].map((part, i) => ({ name: `${word}_${part}`, field, cells: [`${i + 1}`, parts[i]] })),
    );
  const strangers = fc
    .subarray(["remark", "receiver", "country", "domes"])
    .map((names) => names.map((name) => ({ name, field: null, cells: ["a", "b"] })));
  const columns = fc
    .tuple(
      named("station", ["station", "Site", "ID", "NAME"], "BETA", "ALPH"),
      fc.oneof(
        named("lat", ["lat", "Latitude", "LAT[deg]"], "1.5", "-0.5"),
        inParts("lat", "Lat", ["-0", "30", "0.0"]),
      ),
      fc.oneof(
        named("lon", ["lon", "Longitude", "long"], "2.5", "-70.755"),
        inParts("lon", "Lon", ["-70", "45", "18.0"]),
      ),
      fc.oneof(
        named("height", ["h", "Height", "h_ell"], "3.5", "650.0"),
        named("height", ["height[km]"], "0.1", "0.65"),
      ),
      strangers,
    )
    .chain((some) => fc.shuffledSubarray(some.flat(), { minLength: some.flat().length }));
  await fc.assert(
    fc.asyncProperty(columns, fc.constantFrom(",", ";", "\t", " "), async (some, mark) => {
      const lines = [({ name }) => name, ({ cells }) => cells[0], ({ cells }) => cells[1]].map((pick) =>
        some.map(pick).join(mark),
      );
      const { rows, readings } = await placedBy(text(...lines));
      expectRows(rows, SOUTH);
      expect(readings.at(-1).columns.map(({ field }) => field)).toEqual(some.map(({ field }) => field));
    }),
    { numRuns: runs(200) },
  );
});
