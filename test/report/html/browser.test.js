import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { diagnose } from "../../../src/fit/plot-data/diagnostics.js";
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

it("has a runtime of under 40 kB, minified", () => expect(runtime.contents.length).toBeLessThan(40_000));

it("plots partial residuals, whose cloud has the slope of its line", async () => {
  const report = scratch("partial.html");
  await fit({ inputs: [EMBEDDED], report });
  const [, plot] = /data-name="anomaly-temperature"(.*?)<\/figure>/s.exec(textOf(report));
  // Against T alone the slope is three times M1, since warm air is moist.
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
  expect(alone.match(/(?<=<h2>)[^<]+/g)[0]).toBe("The result");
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
  let validation;
  const reports = { fit: scratch("fit.html"), validation: scratch("validation.html") };
  beforeAll(async () => {
    const { chromium } = await import("playwright-core");
    browser = await chromium.launch({
      executablePath: BROWSER,
      args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
    });
    const inputs = [scratch("<i>.csv", `# synthetic\n${toCsv(rows)}`)];
    const coefficients = await fit({ inputs, by: ["station"], crossValidate: "month", report: reports.fit });
    validation = await validate({ inputs, coefficients, report: reports.validation });
  });
  const open = async (report, width = 1100) => {
    const page = await browser.newPage({ viewport: { width, height: 800 } });
    await page.goto(pathToFileURL(report).href);
    return page;
  };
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
      await page.getByRole("combobox", { name: "Station" }).selectOption({ label });
      expect(await page.locator("#track svg").last().isVisible()).toBe(true);
      expect(await page.locator("#track svg text").allTextContents()).toContain(label);
    }
    expect(await page.locator("option").allTextContents()).toContain(SCRIPT);
    expect(await page.locator("b, i").count()).toBe(0);
    expect(await page.evaluate(flaws)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);

    const [download] = await Promise.all([page.waitForEvent("download"), page.locator("#track .save").first().click()]);
    expect(textOf(await download.path())).toMatch(/^<svg .*&lt;b&gt;A&amp;B&lt;\/b&gt;.*synthetic/s);
    const plots = await page.locator("svg:visible").evaluateAll((all) =>
      all.map((svg) => ({
        name: svg.getAttribute("aria-label"),
        sizes: [...svg.querySelectorAll("text")].map((text) =>
          (Number.parseFloat(getComputedStyle(text).fontSize) * svg.getScreenCTM().a).toFixed(1),
        ),
      })),
    );
    expect(plots.filter(({ name }) => !name)).toEqual([]);
    expect(new Set(plots.flatMap(({ sizes }) => sizes)).size).toBe(1);
    expect(trouble).toEqual([]);
  });

  it("lets the reader pick a period, by dates or by dragging", async () => {
    const page = await open(reports.fit);
    const chart = page.locator("#track svg").first();
    const labels = () => chart.locator("text").allTextContents();
    expect(await labels()).toEqual(expect.arrayContaining(["model − reference (cm)", "2013-03-14"]));
    await page.locator("#from").fill("2013-02-10");
    await page.locator("#to").fill("2013-02-10");
    expect(await labels()).toEqual(expect.arrayContaining(["2013-02-10", "18:00"]));
    await page.getByText("Whole record").click();
    await chart.scrollIntoViewIfNeeded();
    const { x, y, width } = await chart.boundingBox();
    await page.mouse.move(x + 0.4 * width, y + 100);
    await page.mouse.down();
    await page.mouse.move(x + 0.45 * width, y + 100);
    await page.mouse.up();
    expect(await page.locator("#from").inputValue()).toMatch(/^2013-02-1/);
    expect(await page.locator("#to").inputValue()).toMatch(/^2013-02-2/);
    expect(await page.evaluate(flaws)).toEqual([]);
  });

  it("saves a plot with its caption, its model and its station beneath it", async () => {
    const report = scratch("one.html");
    await fit({ inputs: [EMBEDDED], only: ["KOKEE"], report });
    const page = await open(report);
    const button = page.locator("[data-name=residual-histogram] .save");
    const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
    await page.setContent(textOf(await download.path()));
    const shown = (await page.locator("text").allTextContents()).join(" ");
    expect(shown).toMatch(/The differences of the background and of temperature-humidity\..*Stations: KOKEE/);
    expect(await page.evaluate(flaws)).toEqual([]);
  });

  it("gives each station's gain to the keyboard", async () => {
    const page = await open(reports.validation);
    const summary = page.locator("section:has([data-name=map]) summary");
    for (let presses = 0; presses < 200; presses++) {
      if (await summary.evaluate((one) => one === document.activeElement)) break;
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
    const lines = await page.locator("section:has([data-name=map]) tbody tr:visible").allInnerTexts();
    const gains = Object.entries(validation.stations).map(([name, own]) => {
      const [before, after] = [own.background, own["temperature-humidity"]].map((one) => one.meanAbsoluteDifferenceM);
      return [name, (100 * (1 - after / before)).toFixed(1)];
    });
    expect(lines.map((line) => line.split("\t")).map((cells) => [cells[0], cells[4]])).toEqual(gains);
  });

  describe("with a dead hygrometer at the end of a record that has a gap", () => {
    const report = scratch("dropped.html");
    let finding;
    beforeAll(async () => {
      const own = rows
        .filter(({ station, time }) => station === "FORTLEZA" && !time.startsWith("2013-02"))
        .map((row) => (row.time >= "2013-04-16" ? { ...row, vapour_pressure_hpa: 0.3 } : row));
      [finding] = (await fit({ inputs: [scratch("dropped.csv", toCsv(own))], report })).screening.findings;
    });
    const dates = (page) => Promise.all(["#from", "#to"].map((id) => page.locator(id).inputValue()));
    const pick = async (page, from, to) => {
      await page.locator("#from").fill(from);
      await page.locator("#to").fill(to);
    };
    const texts = (page, chart) => page.locator("#track svg").nth(chart).locator("text").allTextContents();
    const droppedDots = async (page) => (await page.locator(".dropped-rows").getAttribute("d")).match(/M/g).length;

    it.each([
      ["delays", 0, 1100],
      ["sensors", 1, 1100],
      ["sensors", 1, 380],
    ])("zooms both charts to the band that is dragged in that of the %s", async (_, chart, width) => {
      const page = await open(report, width);
      const band = page.locator("#track svg").nth(chart).locator(".dropped").first();
      await band.scrollIntoViewIfNeeded();
      const box = await band.boundingBox();
      await page.mouse.move(box.x + 0.04 * box.width, box.y + 20);
      await page.mouse.down();
      await page.mouse.move(box.x + box.width + 10, box.y + 20);
      await page.mouse.up();
      expect(await dates(page)).toEqual([finding.from.slice(0, 10), "2013-04-30"]);
      expect(await droppedDots(page)).toBeGreaterThanOrEqual(28);
      const ticks = async (one) => (await texts(page, one)).filter((text) => text.startsWith("2013"));
      expect(await ticks(0)).toEqual(await ticks(1));
      expect(await page.evaluate(flaws)).toEqual([]);
    });

    it.each([
      ["2013-04-20", "2013-04-30", "Screening dropped the rows of this period."],
      ["2013-02-10", "2013-02-17", "No usable row lies in this period."],
      ["2014-01-01", "2014-01-02", "This period lies outside the record."],
    ])("says why the differences of %s to %s are empty", async (from, to, reason) => {
      const page = await open(report);
      await pick(page, from, to);
      expect(await texts(page, 0)).toContain(reason);
      if (reason.startsWith("Screening")) expect(await droppedDots(page)).toBe(22);
    });

    it("says that dates are in the wrong order, until they are mended", async () => {
      const page = await open(report);
      await pick(page, "2013-03-20", "2013-03-10");
      expect(await page.getByRole("alert").textContent()).toContain("first date is after the second");
      await page.locator("#to").fill("2013-03-25");
      expect(await page.locator("#fault").textContent()).toBe("");
    });
  });

  withReference("on real data", () => {
    it("shows a week of a short record among the airports, in a page under 3 MB", async () => {
      const report = scratch("airports.html");
      await fit({ inputs: [data("pwv/airports-2002-2005.csv.gz")], grid: GPT2W, report });
      expect(statSync(report).size).toBeLessThan(3e6);
      const page = await open(report);
      await page.locator("#station").selectOption("722895");
      await page.locator("#from").fill("2003-12-08");
      await page.locator("#to").fill("2003-12-14");
      const line = await page.locator("#track .line").first().getAttribute("d");
      expect(line.match(/[ML]/g).length).toBeGreaterThanOrEqual(9);
    });

    it("names Kitt Peak's barometer", async () => {
      const { warnings } = await validate({ ...suominet("KITThr_2018"), grid: GPT2W, coefficients: "landskron2016" });
      expect(warnings.join()).toContain("the barometer at KITT (3,780 of");
    });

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
        const page = await open(report, width);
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
