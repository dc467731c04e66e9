import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseHTML } from "linkedom";
import { describe, expect, it } from "vitest";
import { fit, validate } from "../../../src/index.js";
import { gainFigures, groupFigures } from "../../../src/report/html/group-plots.js";
import { gainMap, groupMaps } from "../../../src/report/html/map-plots.js";
import { svgFiles } from "../../../src/report/html/svg-files.js";
import { csvFile, EMBEDDED, findTool, records, run, scratch, textOf, withTool } from "../../helpers/files.js";

const PYTHON = findTool("python3");
const ROWS = records(textOf(EMBEDDED));
const STYLE = { synthetic: false };
const ONE = { inputs: [EMBEDDED], only: ["KOKEE"] };
const all = (svg, selector) => [...parseHTML(svg).document.querySelectorAll(selector)];

describe("--figures", () => {
  it("writes every plot of the page and each station's, and leaves the provenance alone", async () => {
    const [figures, report] = [join(scratch("new"), "plots"), scratch("r.html")];
    const result = await fit({ inputs: [EMBEDDED], figures, report });
    const inPage = [...textOf(report).matchAll(/<figure data-name="([^"]+)"/g)].map(([, name]) => name);
    const ofStations = ROWS.flatMap(({ station }) => [`station-${station}`, `sensors-${station}`]);
    expect(readdirSync(figures).sort()).toEqual(
      [...new Set([...inPage, ...ofStations])].map((name) => `${name}.svg`).sort(),
    );
    expect(result.provenance.options).toEqual({});
  });

  it.each([[["fit"]], [["validate", "-c", "landskron2016"]]])(
    "%j names the folder once, and may run again",
    (words) => {
      const figures = scratch("plots");
      for (const _ of [1, 2]) {
        const { status, stderr } = run([...words, EMBEDDED, "--only", "KOKEE", "--figures", figures]);
        expect([status, stderr.match(/Wrote .*/g)]).toEqual([0, [`Wrote ${figures}`]]);
      }
      expect(readdirSync(figures)).toContain("sensors-KOKEE.svg");
    },
  );

  withTool(PYTHON)("read by Expat", () => {
    it("gives well-formed files, whatever the stations are called", async () => {
      const names = { KOKEE: "../<b>A&B\"'$&", MATERA: "a\u00a0b\uffff\u0001", WETTZELL: "😀".repeat(40) };
      const inputs = [csvFile(ROWS.map((row) => ({ ...row, station: names[row.station] ?? row.station })))];
      const figures = scratch("plots");
      await fit({ inputs, by: ["station"], model: ["temperature-humidity", "site"], figures });
      const paths = readdirSync(figures).map((name) => join(figures, name));
      const script = "import sys, xml.etree.ElementTree as E\nfor p in sys.argv[1:]: print(E.parse(p).getroot().tag)";
      const { stdout, stderr } = spawnSync(PYTHON, ["-c", script, ...paths], { encoding: "utf8" });
      expect(stderr).toBe("");
      expect(stdout.trim().split(/\s+/)).toEqual(paths.map(() => "{http://www.w3.org/2000/svg}svg"));
      expect(readdirSync(dirname(figures))).toEqual(["plots"]);
    });
  });

  it("makes names safe and unique", () => {
    const names = ["s-a/b", "s-A:B", "s-a_b-2", "s-\u00e9", "s-e\u0301", "s-東京. ", "x".repeat(300), "x".repeat(301)];
    expect(
      svgFiles(
        names.map((name) => ({ name, svg: "<svg></svg>", caption: "" })),
        "",
      ).map(({ name }) => name),
    ).toEqual(
      ["s-a_b", "s-A_B-2", "s-a_b-2-2", "s-é", "s-é-2", "s-東京_", "x".repeat(50), `${"x".repeat(50)}-2`].map(
        (stem) => `${stem}.svg`,
      ),
    );
  });

  it("keeps the 100 stations with the most rows, and says so", async () => {
    const own = ROWS.filter(({ station }) => station === "KOKEE");
    const rows = Array.from({ length: 101 }, (_, i) =>
      own.slice(0, i === 7 ? 3 : 4).map((row) => ({ ...row, station: `S${i}` })),
    );
    const [figures, notices] = [scratch("plots"), []];
    await validate({
      inputs: [csvFile(rows.flat())],
      coefficients: "landskron2016",
      screening: false,
      figures,
      onNotice: (text) => notices.push(text),
    });
    const written = readdirSync(figures).filter((name) => name.startsWith("station-"));
    expect(written).toHaveLength(100);
    expect(written).not.toContain("station-S7.svg");
    expect(notices).toContain("Of 101 stations, the 100 with the most rows get plots of their own.");
  });

  it("never replaces an input, and then writes nothing", async () => {
    const input = scratch("map.svg", textOf(EMBEDDED));
    const figures = dirname(input);
    await expect(fit({ inputs: [input], figures, output: join(figures, "c.json") })).rejects.toThrow(
      /map.svg holds simulated rows/,
    );
    expect(readdirSync(figures)).toEqual(["map.svg"]);
    expect(textOf(input)).toBe(textOf(EMBEDDED));
  });

  it.each([
    ["fit", fit, {}],
    ["validate", validate, { coefficients: "landskron2016" }],
  ])("lets %s put other outputs in the folders that it makes, and in no other new one", async (_, job, options) => {
    const outer = scratch("outer");
    const [figures, output] = [join(outer, "plots"), join(outer, "result.json")];
    const astray = { ...ONE, ...options, figures, report: join(outer, "pages", "r.html") };
    await expect(job(astray)).rejects.toThrow(/r\.html: cannot write it/);
    await job({ ...ONE, ...options, figures, output, report: join(figures, "r.html") });
    expect(readdirSync(outer).sort()).toEqual(["plots", "result.json"]);
    expect(readdirSync(figures)).toEqual(expect.arrayContaining(["r.html", "station-KOKEE.svg"]));
  });

  it("makes the folder even where there is nothing to draw", async () => {
    const [saveNormals, figures] = [scratch("normals.json"), scratch("plots")];
    await fit({ ...ONE, to: "2013-01-04", saveNormals });
    await fit({ inputs: [saveNormals], model: ["temperature"], figures });
    expect(readdirSync(figures)).toEqual([]);
  });

  it("takes back the folders that it made when the run fails", async () => {
    const outer = scratch("outer");
    const figures = join(outer, "plots");
    await expect(fit({ ...ONE, figures, output: outer })).rejects.toThrow(/it is a folder/);
    expect(existsSync(outer)).toBe(false);
  });

  it("refuses a file in place of the folder, and a plot's name for another output", async () => {
    const file = scratch("file");
    writeFileSync(file, "");
    for (const figures of [file, join(file, "plots")])
      await expect(fit({ ...ONE, figures })).rejects.toThrow(/is a file, not a folder/);
    const figures = scratch("plots");
    mkdirSync(figures);
    await expect(fit({ ...ONE, figures, output: join(figures, "station-KOKEE.svg") })).rejects.toThrow(/two outputs/);
  });
});

it.each([
  ["r.PDF", ".pdf"],
  ["r.png", ".png"],
  ["r.Svg", ".svg"],
  ["r.pdf.html", undefined],
])("says of a report named %s whether its ending misleads", async (name, ending) => {
  const options = { ...ONE, report: scratch(name) };
  for (const { warnings } of [await fit(options), await validate({ ...options, coefficients: "landskron2016" })]) {
    expect(/an HTML page, although its name ends in (\.\w+)\. .*--figures/.exec(warnings.join())?.[1]).toBe(ending);
    expect(warnings.join()).not.toContain(name);
  }
});

it("keeps the other groups apart beside a wild one, which gets arrows", () => {
  const plotOf = (halfWidth) => {
    const group = (value, half) => ({ n: 50, values: [value], confidence95: [[value - half, value + half]] });
    const groups = { a: group(1, 1), b: group(3, 1), c: group(2, 1), d: group(2, halfWidth) };
    return groupFigures(
      { models: { m: { global: { parameters: ["p"], units: ["1"], values: [2] }, groups } } },
      STYLE,
    )[0];
  };
  const [tame, wild] = [plotOf(1), plotOf(5000)];
  const [a, b] = all(wild.svg, "circle").map((dot) => Number(dot.getAttribute("cx")));
  expect(b - a).toBeGreaterThan(100);
  expect([tame, wild].map(({ svg }) => all(svg, "path[transform*=rotate]").length)).toEqual([0, 2]);
  expect([tame, wild].map(({ caption }) => caption.includes("arrow"))).toEqual([false, true]);
});

it.each([
  [10, true],
  [60, false],
])("a map of %i stations has names: %s", (length, hasNames) => {
  const stations = Array.from({ length }, (_, i) => ({
    name: `ST${i}`,
    gainPct: i,
    site: { latDeg: 5 * (i % 7), lonDeg: 2 * i, heightM: 0 },
  }));
  const { svg } = gainMap({ stations, model: "m" }, [], STYLE);
  expect(all(svg, "text").some(({ textContent }) => textContent.startsWith("ST"))).toBe(hasNames);
});

it("plots the months' RMS and bias apart, and the day and the year of a model with waves", async () => {
  const plotsOf = async (options) => {
    const figures = scratch("plots");
    await fit({ inputs: [EMBEDDED], ...options, figures });
    return Object.fromEntries(readdirSync(figures).map((name) => [name, textOf(join(figures, name))]));
  };
  const cycles = (plots) => Object.keys(plots).filter((name) => /^(day|year)-/.test(name));
  const site = await plotsOf({ model: ["site"], by: ["station"] });
  expect(cycles(site).sort()).toEqual(["day-site.svg", "year-site-M2.svg", "year-site.svg"]);
  expect(site["day-site.svg"]).toMatch(/95 % band.*the 4 stations.*% of background/s);
  expect(site["residual-months.svg"]).toContain("RMS of model − reference (cm)");
  expect(site["residual-months-bias.svg"]).toContain("mean of model − reference (cm)");
  const custom = await plotsOf({ terms: ["e", "annual"] });
  expect(cycles(custom)).toEqual(["year-custom.svg"]);
  expect(custom["year-custom.svg"]).toContain("added to the wet delay (mm)");
});

it("colours each group's gain by its verdict, with a dot alone for no interval and an arrow for a wild gain", () => {
  const gains = [
    ["up", 5, [3, 7], "better"],
    ["down", -4, [-6, -2], "worse"],
    ["few", 1, null, "tie"],
    ["wild", -900, [-1000, -800], "worse"],
    [null, 2, [1, 3], "better"],
  ];
  const comparisons = gains.map(([group, gainPct, gainPct95, verdict]) => ({
    model: "m",
    group,
    against: "global",
    rows: 9,
    heldOut: true,
    gainPct,
    gainPct95,
    verdict,
  }));
  const [{ svg }, ...others] = gainFigures(comparisons, STYLE);
  const [blue, orange, grey] = ["#0072b2", "#e69f00", "#999999"];
  const dots = all(svg, "circle[fill]");
  expect(others).toEqual([]);
  expect(dots.map((dot) => dot.getAttribute("fill"))).toEqual([blue, orange, grey]);
  expect(dots[0].getAttribute("cx") - dots[1].getAttribute("cx")).toBeGreaterThan(100);
  expect(all(svg, "line[stroke]").map((bar) => bar.getAttribute("stroke"))).toEqual([blue, orange, orange]);
  expect(all(svg, "path[transform*=rotate]")).toHaveLength(1);
  expect(
    gainFigures(
      comparisons.map((one) => ({ ...one, heldOut: false })),
      STYLE,
    ),
  ).toEqual([]);
});

it("opens both reports with the advice, follows with the verdict, and gives their groups' gains", async () => {
  const reports = [scratch("fit.html"), scratch("validation.html")];
  const coefficients = await fit({
    inputs: [EMBEDDED],
    to: "2013-02",
    by: ["station"],
    crossValidate: "month",
    report: reports[0],
  });
  await validate({ inputs: [EMBEDDED], from: "2013-03", coefficients, report: reports[1] });
  for (const page of reports.map(textOf)) {
    expect(/<h2>The verdicts<.*?<h3>(.*?)</s.exec(page)[1]).toContain("published (held-out rows");
    expect(/<h2>The result<.*?<h3>(.*?)</s.exec(page)[1]).toMatch(/^(Use|There is no reason to leave) /);
    expect(page).toMatch(/With its groups, .*<h3>Coefficients of the global fit/s);
    expect(/<h2>Groups<.*?<\/section>/s.exec(page)[0]).toMatch(
      /humidity-global.*humidity-published.*Gain of each group/s,
    );
  }
});

it.each([
  ["a value each", [["a"], ["b"], [undefined]], ["2", "2.5", "global"]],
  ["groups that change with the season", [["a", "b"], ["a"], ["b"]], undefined],
  ["no groups", [[undefined], [undefined], [undefined]], undefined],
])("maps the groups' coefficients for stations with %s", (_, groups, labels) => {
  const stations = groups.map((own, i) => ({
    name: `S${i}`,
    groups: own,
    site: { latDeg: i, lonDeg: 9 * i, heightM: 0 },
  }));
  const model = {
    correction: { name: "m" },
    global: { parameters: ["M"], units: ["m/K"], values: [0.002] },
    groups: { a: { values: [0.0025] }, b: { values: [0.001] } },
  };
  const [map] = groupMaps({ stations }, [model], [], STYLE);
  expect(
    map &&
      all(map.svg, "text")
        .map(({ textContent }) => textContent)
        .slice(-3),
  ).toEqual(labels);
  if (map)
    expect(all(map.svg, "circle[fill]").map((dot) => dot.getAttribute("fill"))).toEqual([
      "#fde725",
      "#440154",
      "white",
    ]);
});

it("plots the delay against T and e, with the correlations of the validation", async () => {
  const figures = scratch("plots");
  const { correlations } = await validate({ inputs: [EMBEDDED], coefficients: "landskron2016", figures });
  for (const [name, key] of [
    ["temperature", "temperature"],
    ["vapour-pressure", "vapourPressure"],
  ]) {
    const [pooled, mean] = [correlations, correlations.perSite].map((one) => one[key].toFixed(2));
    expect(textOf(join(figures, `zwd-${name}.svg`))).toContain(`correlation ${pooled} pooled, ${mean} in the mean`);
  }
});

it("names each coefficient file that it judged, with its hash", async () => {
  const [output, report] = [scratch("mine.json"), scratch("r.html")];
  const fitted = await fit({ ...ONE, to: "2013-02", output });
  const sha256 = createHash("sha256").update(readFileSync(output)).digest("hex");
  const result = await validate({ ...ONE, from: "2013-03", coefficients: [output, fitted], report });
  expect(result.coefficientFiles).toEqual([
    { name: "mine.json", sha256 },
    { name: "file 2", sha256: null },
  ]);
  expect(textOf(report)).toMatch(new RegExp(`<h1>Validation of mine.json .*mine.json: ${sha256}`, "s"));
});
