import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { diagnose } from "../../../src/fit/plot-data/diagnostics.js";
import { droppedOf } from "../../../src/fit/plot-data/dropped-rows.js";
import { fit, validate } from "../../../src/index.js";
import { loadDelays } from "../../../src/jobs/pipeline/delays.js";
import { prepareRows } from "../../../src/jobs/pipeline/prepare.js";
import { readInputs } from "../../../src/jobs/pipeline/read-inputs.js";
import { Run } from "../../../src/jobs/pipeline/run.js";
import { fittedModels } from "../../../src/models/coefficients/fitted-model.js";
import { stationPicker } from "../../../src/report/html/stations/station-picker.js";
import { packStations } from "../../../src/report/html/stations/station-plots.js";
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

/** Runs in the page: how many marks of each kind the chart of delays has for dropped rows, within its frame. */
function droppedMarks() {
  const svg = document.querySelector("#track svg");
  const frame = svg.querySelector("rect[fill=none]").getBBox();
  const isInFrame = ([x, y]) =>
    x >= frame.x && x <= frame.x + frame.width && y >= frame.y && y <= frame.y + frame.height;
  const counts = [...svg.querySelectorAll("[class^=dropped-]")].map((path) => [
    path.classList[0].replace("dropped-", ""),
    [...path.getAttribute("d").matchAll(/M([\d.]+) ([\d.]+)/g)].filter(([, x, y]) => isInFrame([x, y].map(Number)))
      .length,
  ]);
  return Object.fromEntries(counts);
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
  const open = async (report, width = 1100, more = {}) => {
    const page = await browser.newPage({ viewport: { width, height: 800 }, ...more });
    await page.goto(pathToFileURL(report).href);
    return page;
  };
  afterAll(() => browser?.close());
  const dates = (page) => Promise.all(["#from", "#to"].map((id) => page.locator(id).inputValue()));
  const pick = async (page, from, to) => {
    await page.locator("#from").fill(from);
    await page.locator("#to").fill(to);
  };
  const caption = (page) => page.locator("#track figcaption").first().textContent();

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
    const selections = page.locator("#track .selection");
    expect(await selections.count()).toBe(2);
    const shaded = await selections.last().boundingBox();
    expect([shaded.x, shaded.width]).toEqual([x + 0.4 * width, 0.05 * width].map((px) => expect.closeTo(px, -0.5)));
    await page.mouse.up();
    expect(await selections.count()).toBe(0);
    expect(await page.locator("#from").inputValue()).toMatch(/^2013-02-1/);
    expect(await page.locator("#to").inputValue()).toMatch(/^2013-02-2/);
    expect(await page.evaluate(flaws)).toEqual([]);
  });

  it("zooms to a touch that moves across, and scrolls with one that moves up", async () => {
    const page = await open(reports.fit, 375, { hasTouch: true, isMobile: true });
    const [chart, selections] = [page.locator("#track svg").first(), page.locator("#track .selection")];
    const session = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
    const swipe = async (across, down) => {
      const { x, y } = await chart.boundingBox();
      await touch("touchStart", { x: x + 120, y: y + 150 });
      for (const part of [0.25, 0.5, 0.75, 1])
        await touch("touchMove", { x: x + 120 + part * across, y: y + 150 + part * down });
    };
    await chart.evaluate((svg) => svg.scrollIntoView({ block: "center" }));
    const scrolled = () => page.evaluate(() => scrollY);
    const [whole, top] = [await dates(page), await scrolled()];

    await swipe(90, 5);
    await expect.poll(() => selections.count()).toBe(2);
    await touch("touchEnd");
    await expect.poll(() => dates(page)).not.toEqual(whole);
    const zoomed = await dates(page);
    expect([zoomed.map((date) => date.slice(0, 7)), await scrolled()]).toEqual([["2013-02", "2013-03"], top]);

    await swipe(10, -120);
    await touch("touchEnd");
    await expect.poll(scrolled).toBeGreaterThan(top);
    expect([await dates(page), await selections.count()]).toEqual([zoomed, 0]);
  });

  it("gives a zoomed chart the rows and the gain that a validation of its period gives", async () => {
    const report = scratch("zoomed.html");
    const options = { inputs: [EMBEDDED], only: ["KOKEE"], coefficients: "landskron2016", screening: false };
    const period = { from: "2013-02-10", to: "2013-02-14" };
    const [whole, part] = [await validate({ ...options, report }), await validate({ ...options, ...period })].map(
      ({ rows, stations: { KOKEE } }) => {
        const [before, after] = [KOKEE.background, KOKEE["temperature-humidity"]].map(
          (one) => one.meanAbsoluteDifferenceM,
        );
        return `${rows.used} rows used, gain ${Math.round(100 * (1 - after / before))} %.`;
      },
    );
    const page = await open(report);
    expect(await caption(page)).toContain(`. ${whole}`);
    await pick(page, period.from, period.to);
    expect(await caption(page)).toContain(`From 2013-02-10 00:00 to 2013-02-14 23:59: ${part}`);
  });

  it("marks each dropped row that the axis cannot hold", async () => {
    const wild = { "2013-03-05": 0.95, "2013-03-09": -0.5, "2013-03-12": 99.99 };
    const own = rows.filter(({ station }) => station === "WETTZELL");
    const spoilt = own.map((row) => ({ ...row, zwd_m: wild[row.time.slice(0, 10)] ?? row.zwd_m }));
    const report = scratch("wild.html");
    await fit({ inputs: [scratch("wild.csv", toCsv(spoilt))], report });
    const page = await open(report);
    await pick(page, "2013-03-01", "2013-03-15");
    expect(await page.evaluate(droppedMarks)).toEqual({ beyond: 6 });
    expect(await caption(page)).toMatch(/24 rows used, 6 dropped, .* Arrows mark 6 dropped rows beyond the axis/);
    await pick(page, "2013-03-12", "2013-03-12");
    expect(await page.evaluate(droppedMarks)).toEqual({ beyond: 2 });
    await pick(page, "2013-03-05", "2013-03-05");
    expect(await page.evaluate(droppedMarks)).toEqual({ rows: 2 });
  });

  it("draws boxes for dropped rows that are thinned, and crosses for those without a delay", async () => {
    const diagnostics = await diagnosticsOf(await fit({ inputs: [EMBEDDED] }));
    const [record] = diagnostics.records;
    // Hourly for ten days from 10 January, the last of them without a delay.
    const faulty = Array.from({ length: 240 }, (_, i) => ({
      timeMs: Date.UTC(2013, 0, 10, i),
      zwdM: i < 216 ? 0.1 + 0.01 * (i % 3) : Number.NaN,
      sensor: "pressure",
    }));
    record.dropped = droppedOf(faulty, new Float64Array(), 20);
    const page = await open(scratch("boxes.html", stationPicker(packStations(diagnostics, { synthetic: true }))));
    await pick(page, "2013-01-18", "2013-01-25");
    expect(await page.evaluate(droppedMarks)).toEqual({ boxes: 2, blank: 2 });
    expect(await caption(page)).toMatch(/, 48 dropped, .* spans up to 12 dropped rows\. Crosses mark up to 24 dropped/);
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
    const texts = (page, chart) => page.locator("#track svg").nth(chart).locator("text").allTextContents();
    const droppedDots = async (page) => (await page.evaluate(droppedMarks)).rows;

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

    it("shows all 75 rows that P014's barometer lost in two days, and marks them in their month", async () => {
      const report = scratch("P014.html");
      await fit({ ...suominet("P014dy_2010", "P014dy_2011", "P014dy_2012"), grid: GPT2W, report });
      const page = await open(report);
      await pick(page, "2012-08-27", "2012-08-28");
      expect(await page.evaluate(droppedMarks)).toEqual({ rows: 75 });
      expect(await caption(page)).toContain("21 rows used, 75 dropped");
      await pick(page, "2012-08-01", "2012-08-31");
      const { rows, beyond } = await page.evaluate(droppedMarks);
      expect(await caption(page)).toMatch(new RegExp(` ${rows + beyond} dropped, .* Arrows mark ${beyond} dropped`));
    });

    it("names the airports' regions and plots their cloud, in a page under 3 MB", async () => {
      const report = scratch("regions.html");
      const [terms, by] = [["T", "e", "zwd0", "zwd0:cloud"], [sharedCase("us-regions.geojson")]];
      await fit({ inputs: [data("pwv/airports-sky.csv.gz")], grid: GPT2W, terms, by, report });
      expect(statSync(report).size).toBeLessThan(3e6);
      const names = JSON.parse(textOf(by[0])).features.map(({ properties }) => properties.name);
      for (const width of [1100, 375]) {
        const page = await open(report, width);
        for (const map of ["map", "map-custom-Me"]) {
          const texts = await page.locator(`[data-name=${map}] text:visible`).allTextContents();
          expect(texts).toEqual(expect.arrayContaining(names));
        }
        expect(await page.locator("[data-name=term-cloud] svg").isVisible()).toBe(true);
        expect(await page.evaluate(flaws)).toEqual([]);
      }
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
