import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, expect, it } from "vitest";
import { diagnose } from "../../../src/fit/plot-data/diagnostics.js";
import { thinSeries } from "../../../src/fit/plot-data/thinning.js";
import { fit, validate } from "../../../src/index.js";
import { loadDelays } from "../../../src/jobs/pipeline/delays.js";
import { prepareRows } from "../../../src/jobs/pipeline/prepare.js";
import { readInputs } from "../../../src/jobs/pipeline/read-inputs.js";
import { Run } from "../../../src/jobs/pipeline/run.js";
import { fittedModels } from "../../../src/models/coefficients/fitted-model.js";
import { createModel, parseGrid } from "../../../src/runtime.js";
import {
  data,
  EMBEDDED,
  findTool,
  GPT2W,
  project,
  records,
  SOUNDINGS,
  scratch,
  sharedCase,
  textOf,
  toCsv,
  VMF1_DAY,
  withReference,
  withTool,
} from "../../helpers/files.js";
import { syntheticGrid } from "../../helpers/jobs.js";

const BROWSER = process.env.TROPOFIT_CHROMIUM ?? findTool("chromium", "chromium-browser", "google-chrome");
const NAME = "<b>A&B</b>";
const SCRIPT = "</template></script><script>throw 1</script>&amp;";
const rows = records(textOf(EMBEDDED)).map((row) => ({
  ...row,
  station: { KOKEE: NAME, MATERA: SCRIPT }[row.station] ?? row.station,
}));
const runtime = buildSync({
  entryPoints: [project("dist/runtime.js")],
  bundle: true,
  minify: true,
  globalName: "tropofit",
  write: false,
}).outputFiles[0];

async function diagnosticsOf(result) {
  const [options, run] = [{ inputs: [EMBEDDED], screening: false }, new Run({})];
  const inputs = await readInputs(options, { outputs: [] }, run);
  const loaded = await prepareRows(await loadDelays(inputs, options, run), [], options, run, { plots: true });
  return diagnose(loaded.table, result, fittedModels(result), loaded, async () => {});
}

it("has a runtime of under 35 kB, minified", () => expect(runtime.contents.length).toBeLessThan(35_000));

it.each([1000, 10])("keeps a gap a gap at %i points", (points) => {
  const timeMs = Float64Array.from({ length: 100 }, (_, i) => (i < 50 ? i : i + 100));
  expect(thinSeries(timeMs, [timeMs], points).lines[0].filter(Number.isNaN)).toHaveLength(1);
});

it("plots partial residuals, whose cloud has the slope of its line", async () => {
  const report = scratch("partial.html");
  await fit({ inputs: [EMBEDDED], report });
  const [, plot] = /data-name="anomaly-temperature"(.*?)<\/figure>/s.exec(textOf(report));
  // Against T alone the slope is ten times M1, since warm air is moist.
  expect(plot).toMatch(/partial residual.*slope M1 = 0\.[3-6]\d? mm\/K/s);
  const { anomalies } = await diagnosticsOf(await fit({ inputs: [EMBEDDED] }));
  for (const { density, line } of anomalies) {
    const cells = density.cells.map(({ x, y, rows }) => [(x.low + x.high) / 2, (y.low + y.high) / 2, rows]);
    const sum = (term) => cells.reduce((total, [x, y, n]) => total + n * term(x, y), 0);
    expect(sum((x, y) => x * y) / sum((x) => x * x) / line.slope).toBeCloseTo(1, 0.5);
  }
});

it("gives a map degrees and names, one station no map, and one month no axis of months", async () => {
  const pageOf = async (options) => {
    const report = scratch("report.html");
    await fit({ inputs: [EMBEDDED], ...options, report });
    return textOf(report);
  };
  expect(await pageOf({})).toMatch(/data-name="map".*60°W.*30°N.*KOKEE.*data-name="residual-months"/s);
  const alone = await pageOf({ only: ["KOKEE"], to: "2013-01" });
  expect(alone).not.toMatch(/<figure data-name="(map|residual-months)"/);
  expect(alone.match(/(?<=<h2>)[^<]+/g).slice(0, 2)).toEqual(["Warnings and doubts", "The result"]);
  expect(alone).toContain("M2 [mm/hPa]");
});

/** Runs in the page: labels that overlap or leave their plot, and plots without marks. */
function flaws() {
  return [...document.querySelectorAll("svg")].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
    const found = labels.flatMap(([text, a], i) => [
      ...(a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 || a.bottom > frame.bottom + 1
        ? [`${text} is cut`]
        : []),
      ...labels
        .slice(0, i)
        .filter(
          ([, b]) =>
            Math.min(a.right, b.right) > Math.max(a.left, b.left) &&
            Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1,
        )
        .map(([other]) => `${text} overlaps ${other}`),
    ]);
    return svg.querySelector("rect, circle, line, path[d*='l']") && !/NaN/.test(svg.outerHTML)
      ? found
      : ["an empty plot"];
  });
}

withTool(BROWSER)("in Chromium", () => {
  let browser;
  const reports = { fit: scratch("fit.html"), validation: scratch("validation.html") };
  beforeAll(async () => {
    const { chromium } = await import("playwright-core");
    browser = await chromium.launch({
      executablePath: BROWSER,
      args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
    });
    const inputs = [scratch("<i>.csv", `# synthetic\n${toCsv(rows)}`)];
    const coefficients = await fit({ inputs, by: ["station"], crossValidate: "month", report: reports.fit });
    await validate({ inputs, coefficients, report: reports.validation });
  });
  afterAll(() => browser?.close());

  it.each([
    ["fit", 1100],
    ["fit", 380],
    ["validation", 1100],
  ])("the %s report at %i px shows a picked station, with names as typed", async (kind, width) => {
    const page = await browser.newPage({ viewport: { width, height: 800 } });
    const trouble = [];
    page.on("console", (message) => trouble.push(message.text())).on("pageerror", (error) => trouble.push(error));
    page.on("request", (request) => /^(file|blob):/.test(request.url()) || trouble.push(request.url()));
    await page.goto(pathToFileURL(reports[kind]).href);
    for (const label of ["WETTZELL", NAME]) {
      await page.getByLabel("Station").selectOption({ label });
      expect(await page.locator("#track svg").last().isVisible()).toBe(true);
      expect(await page.locator("#track svg text").allTextContents()).toContain(label);
    }
    expect(await page.locator("option").allTextContents()).toContain(SCRIPT);
    expect(await page.locator("b, i").count()).toBe(0);
    expect(await page.evaluate(flaws)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);

    const [download] = await Promise.all([page.waitForEvent("download"), page.locator("#track .save").first().click()]);
    expect(textOf(await download.path())).toMatch(/^<svg .*&lt;b&gt;A&amp;B&lt;\/b&gt;.*synthetic/s);
    expect(trouble).toEqual([]);
  });

  it("lets the reader pick a period, by dates or by dragging", async () => {
    const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
    await page.goto(pathToFileURL(reports.fit).href);
    const chart = page.locator("#track svg").first();
    const labels = () => chart.locator("text").allTextContents();
    expect(await labels()).toEqual(expect.arrayContaining(["model − reference (cm)", "2013-03-14"]));
    await page.getByLabel("From").fill("2013-02-10");
    await page.getByLabel("To", { exact: true }).fill("2013-02-10");
    expect(await labels()).toEqual(expect.arrayContaining(["2013-02-10", "18:00"]));
    await page.getByText("Whole record").click();
    await chart.scrollIntoViewIfNeeded();
    const { x, y, width } = await chart.boundingBox();
    await page.mouse.move(x + 0.4 * width, y + 100);
    await page.mouse.down();
    await page.mouse.move(x + 0.45 * width, y + 100);
    await page.mouse.up();
    expect(await page.getByLabel("From").inputValue()).toMatch(/^2013-02-1/);
    expect(await page.getByLabel("To", { exact: true }).inputValue()).toMatch(/^2013-02-2/);
    expect(await page.evaluate(flaws)).toEqual([]);
  });

  withReference("on real data", () => {
    const suominet = (...names) => ({
      inputs: names.map((name) => data(`suominet/${name}.plt`)),
      stations: [data("stations/suominet.ell")],
    });
    it.each([
      ["the VMF1 day", VMF1_DAY],
      ["SA46", suominet("SA46dy_2016", "SA46dy_2017")],
      ["the airports", { inputs: [data("pwv/airports-2002-2005.csv.gz")] }],
      ["regions", { inputs: [data("pwv/airports-2002-2005.csv.gz")], by: [sharedCase("us-regions.geojson")] }],
      ["the site model", { ...suominet("SA46dy_2016", "SA46dy_2017"), model: ["site"] }],
      ["groups", { ...SOUNDINGS, by: ["station"], crossValidate: "month" }],
    ])("no label overlaps or is cut off for %s", async (_, options) => {
      const report = scratch("real.html");
      await fit({ ...options, grid: GPT2W, report });
      for (const width of [1100, 380]) {
        const page = await browser.newPage({ viewport: { width, height: 800 } });
        await page.goto(pathToFileURL(report).href);
        expect(await page.evaluate(flaws)).toEqual([]);
      }
    });
  });

  it("the runtime predicts as it does in Node", async () => {
    const input = { latDeg: 48, lonDeg: 16, heightM: 200, temperatureC: 20, humidityPct: 50 };
    const coefficients = JSON.parse(textOf(project("datasets/landskron2016.json")));
    const page = await browser.newPage();
    await page.addScriptTag({ content: runtime.text });
    const there = await page.evaluate(
      ([file, grid, at]) =>
        window.tropofit
          .createModel({ coefficients: file, grid: window.tropofit.parseGrid(grid) })
          .predict({ ...at, time: new Date(1e12) }).zwdM,
      [coefficients, syntheticGrid(), input],
    );
    expect(there).toBeCloseTo(
      createModel({ coefficients, grid: parseGrid(syntheticGrid()) }).predict({ ...input, time: new Date(1e12) }).zwdM,
      12,
    );
  });
});
