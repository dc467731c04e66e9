import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { parseHTML } from "linkedom";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { diagnose } from "../../../src/fit/plot-data/diagnostics.js";
import { compare, fit, predict, validate } from "../../../src/index.js";
import { runCompare } from "../../../src/jobs/compare.js";
import { fitChain, readForFit } from "../../../src/jobs/fitting/chain.js";
import { Run } from "../../../src/jobs/pipeline/run.js";
import { fittedModels } from "../../../src/models/coefficients/fitted-model.js";
import { candidateFigures } from "../../../src/report/html/group-plots.js";
import { sectionHtml } from "../../../src/report/html/markup.js";
import { page, part } from "../../../src/report/html/page/page.js";
import { stationPart } from "../../../src/report/html/page/station-part.js";
import { packStations } from "../../../src/report/html/stations/station-plots.js";
import { numberColumn, textColumn } from "../../../src/report/tables/section.js";
import { csvFile, findTool, scratch, textOf, withTool } from "../../helpers/files.js";
import { cloudy, ellText, gridFile, simulated } from "../../helpers/jobs.js";

const BROWSER = process.env.TROPOFIT_CHROMIUM ?? findTool("chromium", "chromium-browser", "google-chrome");
const NETWORK = { sites: 17, days: 730, stepHours: 240 };
const TERMS = ["T", "e", "zwd0", "zwd0:cloud"];
const CANDIDATES = { plain: {}, cloud: { terms: TERMS }, snow: { terms: ["T", "snow"] } };

/** Enough sites for a table that is folded, and that scrolls. */
const tripled = (own) =>
  [0, 1, 2].flatMap((copy) => own.map((row) => ({ ...row, station: row.station + copy, lat_deg: row.lat_deg + copy })));
const [plain, withClouds] = [await simulated(NETWORK), await cloudy(NETWORK)].map(tripled);
// Clouds add nothing at one station, so the winner loses there.
const CLEAR = plain[0].station;
const rows = withClouds.map((row, i) => (row.station === CLEAR ? { ...row, zwd_m: plain[i].zwd_m } : row));
const input = { inputs: [csvFile(rows)], screening: false };
const plainInput = { inputs: [csvFile(plain)], screening: false };

const partOf = (report, name) => parseHTML(textOf(report)).document.querySelector(`#part-${name}`);
const headingsIn = (section) => [...section.querySelectorAll("h3")].map(({ textContent }) => textContent);
/** The first table's lines. A parser without a browser's rules would not close their cells. */
const linesIn = (report, name, from = "") =>
  new RegExp(`id="part-${name}".*?${from}.*?<tbody>(.*?)</tbody>`, "s")
    .exec(textOf(report))[1]
    .split("<tr>")
    .slice(1)
    .map((line) => line.split(/<td[^>]*>/).slice(1));
const inMm = ({ values, units }) => values.map((value, j) => (units[j] === "1" ? value : 1000 * value));

/** Each text is its value, rounded to the digits that it shows. */
function expectRounded(texts, values) {
  const numbers = texts.map((text) => text.trim().split(" ")[0]);
  expect(numbers.map(Number)).toEqual(
    values.map((value, j) => Number(value.toFixed(numbers[j].split(".")[1]?.length))),
  );
}

describe("the page of a comparison", () => {
  it("changes neither the result nor the file, and --figures gets its plots", async () => {
    const [figures, outputs] = [scratch("plots"), [scratch("a.json"), scratch("b.json")]];
    const options = { ...input, candidates: CANDIDATES };
    const undated = (text) => text.replace(/"createdAt": ?"[^"]+"/, "");
    const [bare, drawn] = [await compare(options), await compare({ ...options, figures })];
    expect(undated(JSON.stringify(drawn))).toBe(undated(JSON.stringify(bare)));
    expect(readdirSync(figures)).toEqual(
      expect.arrayContaining(["gains.svg", "map.svg", "years-custom-Me.svg", `station-${CLEAR}.svg`]),
    );
    await compare({ ...options, output: outputs[0] });
    await compare({ ...options, output: outputs[1], report: scratch("r.html") });
    expect(undated(textOf(outputs[1]))).toBe(undated(textOf(outputs[0])));
  });

  it("leads with the published values where they are advised", async () => {
    const report = scratch("r.html");
    const { recommendation } = await compare({
      ...plainInput,
      candidates: { t: { model: "temperature" }, te: {} },
      report,
    });
    expect(recommendation.use).toBe("published");
    expect(linesIn(report, "the-result")).toEqual([["0.5", "9.2"]]);
  });

  it("has the coefficients and the sites of normals", async () => {
    const [saveNormals, report] = [scratch("n.json"), scratch("r.html")];
    await fit({
      inputs: [csvFile(await simulated({ ...NETWORK, sites: 8, m2: 0.013 }))],
      screening: false,
      saveNormals,
    });
    const { candidates } = await compare({ inputs: [saveNormals], candidates: { own: {} }, report });
    expect(Number(linesIn(report, "the-result").at(-1)[1])).toBeCloseTo(13, 0);
    expect(linesIn(report, "results-by-site").filter(([, gain]) => gain > 0)).toHaveLength(candidates[0].sitesBetter);
  });

  it("is made where every set-up fails", async () => {
    const report = scratch("r.html");
    const { failure } = await runCompare({ ...input, candidates: { snow: CANDIDATES.snow }, report });
    expect(failure).toBeUndefined();
    expect(linesIn(report, "the-verdicts", "What each set-up is")).toEqual([["snow", "--terms T,snow", "not fitted"]]);
  });

  it("says why it has no file, where --output would fail", async () => {
    const [output, report, grid] = [scratch("predicted.csv"), scratch("r.html"), gridFile()];
    const own = await simulated({ sites: 1, days: 90, grid });
    const met = [csvFile(own)];
    await predict({ inputs: met, grid, coefficients: "landskron2016", output });
    const options = {
      inputs: [output],
      met,
      stations: [scratch("sites.ell", ellText(own))],
      grid,
      screening: false,
      candidates: { own: {} },
    };
    await expect(compare({ ...options, output: scratch("c.json") })).rejects.toThrow(/no verdict/);
    expect((await compare({ ...options, report })).recommendation.lacks).toBe("reference");
    expect(partOf(report, "the-result").textContent).toMatch(/There is no verdict.*shows no coefficient file/s);
  });

  it("shows no fit's values where a doubt stops the job", async () => {
    const years = await simulated({ sites: 6, days: 1461, stepHours: 120 });
    const odd = years.map((row) => (row.time.startsWith("2014") ? { ...row, zwd_m: row.zwd_m + 0.06 } : row));
    const report = scratch("r.html");
    const { failure, result } = await runCompare({ inputs: [csvFile(odd)], candidates: { own: {} }, report });
    expect([failure?.kind, result.doubts.map(({ outcome }) => outcome)]).toEqual(["data", ["open"]]);
    expect(linesIn(report, "the-result")).toEqual([["0.5", "9.2"]]);
    expect(textOf(report)).not.toContain("Coefficients of");
  });

  it("cuts a wild loser's interval, and never the winner's", () => {
    const arrowsFor = (wild, verdict) => {
      const one = (name, gainPct, verdict) => ({ name, gainPct, gainPct95: [gainPct - 1, gainPct + 1], verdict });
      const candidates = [one("a", 0.2, "tie"), one("b", 0.1, "tie"), one("c", 0, "tie"), one("wild", wild, verdict)];
      candidates.sort((a, b) => b.gainPct - a.gainPct);
      const [{ svg }] = candidateFigures({ candidates, recommendation: { candidate: candidates[0].name } }, {});
      return svg.match(/<path[^>]*rotate/g)?.length ?? 0;
    };
    expect([arrowsFor(40, "better"), arrowsFor(-40, "worse")]).toEqual([0, 1]);
  });
});

describe("the advice", () => {
  const north = (row) => (row.lat_deg > 0 ? { ...row, zwd_m: row.zwd_m + 0.2 * row.background_zwd_m } : row);
  const banded = { inputs: [csvFile(plain.map(north))], screening: false };
  const [report, options] = [scratch("fit.html"), { terms: ["T", "e", "zwd0"], by: ["latitude:90"] }];
  let result;
  beforeAll(async () => {
    result = await fit({ ...banded, ...options, report });
  });

  it("stands above every value of the groups that it means, and the other models follow", () => {
    const groups = Object.entries(result.models.custom.groups);
    expect(result.recommendation).toMatchObject({ use: "coefficients", model: "custom", grouped: true });
    for (const [g, line] of linesIn(report, "the-result").slice(0, -1).entries()) {
      expect(line[0]).toBe(groups[g][0]);
      expectRounded(line.slice(1, 4), inMm(groups[g][1]));
    }
    expect(headingsIn(partOf(report, "the-result")).slice(1)).toEqual([
      "The formula of custom",
      "Coefficients of custom in each group",
    ]);
    for (const model of ["temperature", "temperature-humidity"])
      expect(textOf(report)).toContain(`Coefficients of ${model} in each group`);
  });

  it("stands above the values of the file that wins a validation, though it was given second", async () => {
    const page = scratch("validation.html");
    const coefficients = await fit({ ...banded, ...options, to: "2013-06" });
    await validate({ ...banded, from: "2013-07", coefficients: ["landskron2016", coefficients], report: page });
    const [first] = Object.values(coefficients.models.custom.groups);
    expectRounded(linesIn(page, "the-result")[0].slice(1, 4), inMm(first));
  });

  it("is followed by the numbers of the plots by year", async () => {
    const [year, ...cells] = linesIn(report, "the-years", "each year alone")[0];
    const alone = await fit({ ...banded, from: year, to: year });
    expectRounded(cells.slice(0, 2), inMm(alone.models["temperature-humidity"].global));
  });
});

it("leaves out the charts of the smallest stations where the page would pass 3 MB", async () => {
  const uneven = rows.filter(({ station }, i) => station !== CLEAR || i % 2 === 0);
  const [options, run] = [{ inputs: [csvFile(uneven)], screening: false }, new Run({})];
  const { loaded, setUps } = await readForFit(options, run);
  const { result, rows: fitted } = await fitChain(loaded, setUps, options, run);
  const diagnostics = await diagnose(fitted.prepared.table, result, fittedModels(result), fitted.prepared, run.pause);
  const stations = stationPart(packStations(diagnostics, {}), diagnostics, false);
  const pageWith = (bytes) => page("t", "", [part("t", "", "x".repeat(bytes)), stations]);
  const room = 3e6 - Buffer.byteLength(pageWith(1));
  const [roomy, tight] = [pageWith(room), pageWith(room + 10)];
  expect([roomy, tight].map((html) => html.includes(`<option>${CLEAR}<`))).toEqual([true, false]);
  expect(Buffer.byteLength(tight)).toBeLessThan(3e6);
  expect(tight).toContain(`Thinned to the ${tight.match(/<option>/g).length} stations with the most rows, of 51.`);
});

withTool(BROWSER)("in Chromium", () => {
  const [report, output] = [scratch("compare.html"), scratch("c.json")];
  let browser;
  let result;
  beforeAll(async () => {
    const { chromium } = await import("playwright-core");
    const args = ["--disable-background-networking", "--disable-component-update", "--disable-quic"];
    browser = await chromium.launch({ executablePath: BROWSER, args });
    result = await compare({ ...input, candidates: CANDIDATES, report });
    await compare({ ...input, candidates: CANDIDATES, output });
  });
  afterAll(() => browser?.close());

  const open = async (path, width = 1100) => {
    const tab = await browser.newPage({ viewport: { width, height: 600 } });
    await tab.goto(pathToFileURL(path).href);
    return tab;
  };
  const linesOf = async (section) =>
    (await section.locator("tbody tr").allInnerTexts()).map((line) => line.split("\t"));

  it("finds the winner's formula and the coefficients that --output writes", async () => {
    const lead = (await open(report)).locator("#part-the-result");
    expect(await lead.locator(".advice h3").innerText()).toMatch(/^Use cloud /);
    expect(await lead.locator(".formula").innerText()).toMatch(/^ZWD = ZWD0 \+ MT · \(T - T0\) .* ZWD0 · cloud$/s);
    const values = (await linesOf(lead)).slice(1).map(([, value]) => value);
    expectRounded(values, inMm(JSON.parse(textOf(output)).models.custom.global));
  });

  it("follows each count of the sites won to those that are lost", async () => {
    const sites = (await open(report)).locator("#part-results-by-site");
    await sites.locator("summary").click();
    const lines = await linesOf(sites);
    expect([lines[0][0], Math.sign(lines[0][1])]).toEqual([CLEAR, -1]);
    for (const [c, name] of ["cloud", "plain"].entries()) {
      const won = lines.filter((line) => line[c + 1] > 0).length;
      expect(result.candidates.find((one) => one.name === name)).toMatchObject({
        sites: lines.length,
        sitesBetter: won,
      });
    }
  });

  it("sorts the table of gains by keyboard, under a header that stays in view", async () => {
    const tab = await open(report);
    const sites = tab.locator("#part-results-by-site");
    await sites.locator("summary").focus();
    // Past the table's frame, the site and the winner.
    for (const key of ["Enter", "Tab", "Tab", "Tab", "Tab"]) await tab.keyboard.press(key);
    for (const [key, order, sign] of [
      ["Enter", "ascending", 1],
      ["Space", "descending", -1],
    ]) {
      await tab.keyboard.press(key);
      const gains = (await linesOf(sites)).map((line) => Number(line[2]));
      expect(gains).toEqual(gains.toSorted((a, b) => sign * (a - b)));
      expect(await sites.locator(`[aria-sort=${order}]`).allInnerTexts()).toEqual(["plain"]);
    }
    const frame = sites.locator(".scroll");
    expect(await frame.evaluate((one) => Object.assign(one, { scrollTop: 300 }).scrollTop)).toBe(300);
    expect((await sites.locator("th").first().boundingBox()).y).toBeCloseTo((await frame.boundingBox()).y, 0);
  });

  it("sorts by mouse and by value, with what is missing last and with continued lines named", async () => {
    const values = ["1,200", "-", "-3.5 ± 9", "616/814", "2e-7", "-12.0"];
    const lines = values.map((value, i) => [i % 2 ? "" : `S${8 + i}`, value]);
    const table = sectionHtml({ title: "t", columns: [textColumn("name"), numberColumn("value")], rows: lines });
    const tab = await open(scratch("table.html", page("t", "", [part("t", "", table)])));
    const sortedBy = async (name, c) => {
      await tab.getByRole("button", { name, exact: true }).click();
      return (await linesOf(tab)).map((line) => line[c]);
    };
    expect(await sortedBy("value", 1)).toEqual(["-12.0", "-3.5 ± 9", "2e-7", "616/814", "1,200", "-"]);
    expect(await sortedBy("value", 1)).toEqual(["1,200", "616/814", "2e-7", "-3.5 ± 9", "-12.0", "-"]);
    expect(await sortedBy("name", 0)).toEqual(["S8", "S8", "S10", "S10", "S12", "S12"]);
    expect(await tab.locator("[aria-sort]").count()).toBe(1);
  });

  it("lists every part in the contents, and leads to it", async () => {
    const tab = await open(report);
    const links = tab.getByRole("navigation", { name: "Contents" }).getByRole("link");
    expect(await links.allInnerTexts()).toEqual(await tab.locator("h2").allInnerTexts());
    await links.getByText("Results by site").click();
    expect(await tab.locator(":target h2").innerText()).toBe("Results by site");
  });

  it("marks just the tables that scroll sideways, and prints them whole", async () => {
    const tab = await open(report, 375);
    await tab.locator("#part-results-by-site summary").click();
    const frames = tab.locator(".scroll:visible");
    const kinds = () =>
      frames.evaluateAll((all) => {
        const kindOf = (one) =>
          `scrolls ${one.scrollWidth > one.clientWidth}, sign ${one.previousSibling.checkVisibility()}`;
        return [...new Set(all.map(kindOf))].sort();
      });
    await expect.poll(kinds).toEqual(["scrolls false, sign false", "scrolls true, sign true"]);
    expect(await tab.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    await tab.setViewportSize({ width: 700, height: 600 });
    await tab.emulateMedia({ media: "print" });
    expect(await kinds()).toEqual(["scrolls false, sign false"]);
    expect(await frames.evaluateAll((all) => all.some((one) => one.scrollHeight > one.clientHeight))).toBe(false);
  });
});
