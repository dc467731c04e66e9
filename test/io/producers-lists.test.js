// The cases are invented, in the layouts of real producers.
import { describe, expect, it } from "vitest";
import { fixture, scratch, textOf } from "../helpers/files.js";
import { expectRows, flagsAdvisedBy, gridFile, RESAVED, readAndWarnings } from "../helpers/jobs.js";

const list = (name) => fixture(`cases/lists/${name}`);
const log = (name) => fixture(`cases/delays/${name}`);
const text = (...lines) => scratch("a.txt", `${lines.join("\n")}\n`);
const at = (lat_deg, lon_deg, height_m) => ({ lat_deg, lon_deg, height_m });
const [ALPH, BETA] = [at(47.91, 11.805, 650), at(46.1235, 8.7654, 400)];
const placedBy = (path, options) =>
  readAndWarnings(text("station,time,zwd_m", "ALPH,2021-05-01T00:00Z,0.1", "BETA,2021-05-01T00:00Z,0.1"), {
    stations: [path],
    ...options,
  });
const NAME_FOURTH = { stationColumn: ["station=#4", "lon=#1", "lat=#2", "height=#5"] };

describe("station lists", () => {
  it.each([
    ["ngl-holdings.txt"],
    ["last-cell-empty.txt"],
    ["tabs-and-blanks.txt", NAME_FOURTH],
    ["igs-network.csv"],
    ["gamit.apr"],
  ])("%s places both stations, however it was saved", async (name, options) => {
    for (const save of [String, ...Object.values(RESAVED)])
      expectRows((await placedBy(scratch(name, save(textOf(list(name)))), options)).rows, [ALPH, BETA]);
    expect((await placedBy(list(name), options)).said).not.toMatch(/radians|cut off|position/);
  });

  const changed = (name, from, to) => [textOf(list(name)).replace(from, to).trimEnd()];
  it.each([
    [changed("ngl-holdings.txt", "BET1", "Beta on 2 hills")],
    [changed("ngl-holdings.txt", "BET1", "1234")],
    [changed("ngl-holdings.txt", " BET1", "")],
    [changed("igs-network.csv", "47.910", "47.91")],
    [changed("igs-network.csv", /,RECEIVER A\n$/, "")],
    [changed("gamit.apr", "ALPH_GPS", "ALPH_GHT")],
    [
      changed(
        "gamit.apr",
        "# invented",
        "x ALPH_GPS 1.0 2.0\n ALPH_XPS 4200000.0 800000.0 4717900.0 0.0 0.0 0.0 2010.0",
      ),
    ],
    [["lat lon alt name", "beta 46.1235 8.7654 400.0", 'alph 47.91 11.805 650.0 "Field by the mill"']],
    [["site lon lat h remark", "ALPH 11.805 47.91 650 by the mill", "BETA 8.7654 46.1235 400.0"]],
    [["site lon lat h since", "ALPH 11.805 47.91 650.0 2010", "BETA 8.7654 46.1235 400.0"]],
    [["lon\tlat\tsite h", "11.805\t47.91\tALPH 650.0", "8.7654\t46.1235\tBETA 400.0"]],
    [["ALPH 47.91\t11.805\t650.0\t1", "BETA\t46.1235 8.7654 400.0"]],
    [["11.805\t47.91\t47.1\tALPH\t650.0", "8.7654 46.1235\t49.2\tBETA 400.0"], NAME_FOURTH],
  ])("%j places both stations", async (lines, options) => {
    expectRows((await placedBy(text(...lines), options)).rows, [ALPH, BETA]);
  });

  it.each([
    [["site lon lat h sigma", "ALPH 11.805 47.91 650.0 0.1", "BETA 8.7654 46.1235 0.1"], /line 3: 4 cells/],
    [["site lon lat h since", "ALPH 11.805 47.91 650.0 2010", "BETA 8.7654 46.1235 2010"], /line 3: 4 cells/],
    [["site lon lat h n note", "ALPH 11.805 47.91 650.0 5 a", "BETA 8.7654 46.1235 5 b"], /line 3: 5 cells/],
    [["site lon lat h note", "ALPH 11.805 47.91 650.0 a", "BETA 2 8.7654 46.1235 400.0 b"], /line 3: 6 cells/],
    [["site lon lat h note", "A 1.5 2.5 3.5 a", "B 1.5 2.5 3.5", "BETA 2 8.7654 46.1235 400.0"], /line 4: .*shifted/],
    [["site no lon lat h sigma", "ALPH 11.805 47.91 65.0 0.1"], /line 2: 5 cells/],
    [changed("ngl-holdings.txt", "  650.000", ""), /line 2: 10 cells/],
    [changed("gamit.apr", /182.*\n.*\n$/, "1"), /line 5: .*cut off/],
  ])("%j is refused", (lines, message) => expect(placedBy(text(...lines))).rejects.toThrow(message));

  it("tells of a short last row without a line end, and reads it once it is ended", async () => {
    const whole = textOf(list("last-cell-empty.txt")).trimEnd();
    await expect(placedBy(scratch("a.txt", whole.slice(0, -3)))).rejects.toThrow(/line 3: .*cut off.*end the line/);
    expectRows((await placedBy(text(whole))).rows, [ALPH, BETA]);
    expect((await placedBy(scratch("a.txt", textOf(list("ngl-holdings.txt")).slice(0, -20)))).said).toMatch(/cut off/);
  });

  it("numbers the cells between tabs and blanks as the flags do", async () => {
    const { message } = await placedBy(list("tabs-and-blanks.txt")).catch((error) => error);
    expect(message).toContain('#4 "ALPH", #5 "6.5');
    const filled = message.replace("lat=#N", "lat=#2").replace("lon=#N", "lon=#1").replace("height=#N", "height=#5");
    expectRows((await placedBy(list("tabs-and-blanks.txt"), flagsAdvisedBy(filled))).rows, [ALPH, BETA]);
  });

  it("does not choose between GAMIT's entries for different places", async () => {
    const moved = changed("gamit.apr", "ALPH_2PS  4192985", "ALPH_2PS  4193985");
    await expect(placedBy(text(...moved))).rejects.toThrow(/ALPH has two positions/);
  });
});

describe("a rounded position", () => {
  it("gives way to the list's in a table in memory and in NetCDF too", async () => {
    const table = { rows: [{ station: "ALPH", time: "2021-05-01T00:00Z", latDeg: 47.91, lonDeg: 11.81, zwdM: 0.1 }] };
    const output = scratch("a.nc");
    await readAndWarnings(table, { output });
    for (const input of [table, output]) {
      const { rows, warnings } = await readAndWarnings(input, { stations: [text("ALPH 47.91000 11.80500 650.0")] });
      expectRows(rows, [ALPH]);
      expect(warnings).toEqual([]);
    }
  });

  const table = (place, hour = 0, height = "height_m") =>
    text(`station,time,zwd_m,lat,lon,${height}`, `ALPH,2021-05-01T0${hour}:00Z,0.1,${place}`);
  const EXACT = at(47.9137, 11.8046, 650);

  it.each([
    ["47.91,11.80,650", "47.9137 11.8046 650.0", EXACT, false],
    ["47.91,11.8,", "47.9137 11.8046 650.0", EXACT, false],
    ["47.914,11.805,650.4", "47.9137 11.8046 650.0", EXACT, false],
    ["47°55'N,11°48'E,650", "47.9137 11.8046 650.0", EXACT, false],
    ["47.9137,11.8046,650", "47.91 11.80 650.0", EXACT, false],
    ["10.00,180.00,5", "10.001 179.997 5.0", at(10.001, 179.997, 5), false],
    ["47.9137,11.8046,650", "47.91000 11.80000 650.0", EXACT, true],
    ["47.92,11.80,650", "47.9137 11.8046 650.0", at(47.92, 11.8, 650), true],
    ["47.92,11.80,650", "47.91 11.80 650.0", at(47.92, 11.8, 650), true],
    ["47.91,11.80,700", "47.9137 11.8046 650.0", at(47.91, 11.8, 700), true],
    ["47.9,11.8,650", "47.9137 11.8046 650.0", at(47.9, 11.8, 650), true],
    ["48,12,650", "47.9137 11.8046 650.0", at(48, 12, 650), true],
  ])("%s beside a list's %s", async (own, listed, expected, warns) => {
    const { rows, said } = await readAndWarnings(table(own), { stations: [text(`ALPH ${listed}`)] });
    expectRows(rows, [expected]);
    expect(said.includes("different positions")).toBe(warns);
  });

  it("gives way to the exact one of another input or another list, in either order", async () => {
    const places = ["47.91,11.80,650", "47.9137,11.8046,650"];
    for (const order of [places, places.toReversed()]) {
      expectRows((await readAndWarnings(order.map((place, hour) => table(place, hour)))).rows, [EXACT, EXACT]);
      const stations = order.map((place) => text(`ALPH,${place}`));
      expectRows((await readAndWarnings(list("one-row.csv"), { stations })).rows, [EXACT]);
    }
  });

  it("gives way where it stands in a SINEX file's SITE/ID", async () => {
    const sinex = text("%=SNX 2.02", "+SITE/ID", " ALPH A 99999M001 P Alpha 11.80 47.91 650.0", "-SITE/ID", "%ENDSNX");
    const stations = [sinex, text("ALPH 47.9137 11.8046 650.0")];
    expectRows((await readAndWarnings(list("one-row.csv"), { stations })).rows, [EXACT]);
  });

  it("does not join two exact ones that differ", async () => {
    const places = ["47.91,11.80,650", "47.9137,11.8046,650", "47.9071,11.7961,650"];
    await expect(readAndWarnings(places.map((place, hour) => table(place, hour)))).rejects.toThrow(/two positions/);
  });

  it("keeps a height that the list's cannot be compared with", async () => {
    const options = { stations: [text("ALPH 47.9137 11.8046 650.0")], grid: gridFile(), column: ["height=z:m-msl"] };
    expectRows((await readAndWarnings(table("47.91,11.80,560", 0, "z"), options)).rows, [{ ...EXACT, height_m: 600 }]);
  });
});

describe("a log of the Field System", () => {
  const weather = (temperature_c, pressure_hpa, humidity_pct) => ({ temperature_c, pressure_hpa, humidity_pct });
  const logOf = (...lines) => scratch("a.log", textOf(log("fs-colon.log")) + lines.join("\n"));

  it.each([...":;/$@"])("names its station after %s", async (mark) => {
    const path = scratch("a.log", textOf(log("fs-colon.log")).replace(":location", `${mark}location`));
    expectRows((await readAndWarnings(path)).rows, [{ station: "ALPH", ...ALPH, ...weather(10, 940, 60) }]);
  });

  it("counts the lines that repeat an old reading", async () => {
    const { rows, dropped } = await readAndWarnings(log("fs-stale.log"));
    expect(rows).toHaveLength(2);
    expectRows(rows, [weather(10, 940, 60), weather(15, 938.5, 45)]);
    expect(dropped).toEqual({ "old-reading": 3 });
  });

  it("reads short lines, and gives way to the list's position", async () => {
    const { rows, said } = await readAndWarnings(log("fs-short.log"), { stations: [list("alph.ell")] });
    expect(rows.map((row) => [row.temperature_c, row.pressure_hpa, row.humidity_pct].join())).toEqual(
      "10,940,60 10.1,940.1, 10.2,,61 ,940.2,62 10.3,, ,940.3,63 10.4,940.4, -0.5,940.4,100 10.5,940.4,64".split(" "),
    );
    expectRows(rows, [ALPH]);
    expect(said).not.toMatch(/position|cannot be read/);
  });

  it.each([
    ["11.0,941.0,50.0 at 00:59:30\n", 3, false],
    ["11.0,941.0,50.0 at 00:20:00\n", 2, false],
    ["11.0,94", 2, true],
    ["11.0,941.0,sensor down\n", 2, true],
  ])("with the last answer %j has %i rows", async (answer, count, warns) => {
    const { rows, said } = await readAndWarnings(logOf(`2021.121.01:00:00.00/wx/${answer}`));
    expect([rows.length, said.includes("1 line of wx")]).toEqual([count, warns]);
  });

  it("keeps its pressures where another input gives the exact height", async () => {
    const exact = text("station,time,zwd_m,lat,lon,height_m", "ALPH,2021-05-02T00:00Z,0.1,47.91000,11.80500,650");
    expectRows((await readAndWarnings([log("fs-short.log"), exact])).rows, [{ ...ALPH, pressure_hpa: 940 }]);
  });

  it("does not shift a position past an overflow", async () => {
    const path = scratch(
      "a.log",
      textOf(log("fs-colon.log")).replace("-11.805", () => "$$$$$$$"),
    );
    expectRows((await readAndWarnings(path)).rows, [{ station: "ALPH", lat_deg: null }]);
  });
});
