import { describe, expect, it } from "vitest";
import { verdictOf } from "../../src/fit/verdict/rules.js";
import { fit, validate } from "../../src/index.js";
import { fitSummary } from "../../src/report/summaries/fit-summary.js";
import { gainWords, intervalWords, verdictWords } from "../../src/report/summaries/gains.js";
import { validationSummary } from "../../src/report/summaries/validation-summary.js";
import { csvFile, data, GPT2W, run, scratch, sharedCase, withReference } from "../helpers/files.js";
import { cloudy } from "../helpers/jobs.js";

const TERMS = "T,e,zwd0,zwd0:cloud";
const VARIANTS = [[[]], [["--model", "custom"]], [["--shrink"]]];

function expectBrief(words) {
  const outputs = ["-o", scratch("c.json"), "--table", scratch("c.csv"), "--rejected", scratch("rejected.csv")];
  const { status, stdout, stderr } = run(["fit", ...words, "--terms", TERMS, ...outputs]);
  expect(status).toBe(0);
  expect((stdout + stderr).trimEnd().split("\n").length).toBeLessThanOrEqual(70);
  expect(stdout.match(/^Groups of [\w-]+/gm)).toEqual(["Groups of custom"]);
  expect(stdout).toMatch(/Rows: .*MT .*Me .*zwd0\s.*zwd0:cloud\s.*Use these coefficients \(custom\).*the file serves/s);
}

withReference("the airports by region, with an extra", () => {
  const words = [data("pwv/airports-sky.csv.gz"), "--grid", GPT2W, "--by", sharedCase("us-regions.geojson")];
  it.each(VARIANTS)("take at most 70 lines with %j", (more) => expectBrief([...words, ...more]));
});

describe("a synthetic network in groups, with an extra", async () => {
  const input = csvFile(await cloudy({ days: 730, stepHours: 48 }));
  const result = await fit({ inputs: [input], terms: TERMS.split(","), by: ["season"] });

  it.each(VARIANTS)("takes at most 70 lines with %j", (more) => expectBrief([input, "--by", "latitude:30", ...more]));

  it("shows each group's verdict, and says which are withdrawn or lose to the published values", () => {
    const changed = structuredClone(result);
    changed.models.custom.groups.JJA.withdrawn = true;
    const gains = changed.comparisons.filter(({ model, group }) => model === "custom" && group === "DJF");
    for (const gain of gains) Object.assign(gain, { gainPct: -3, gainPct95: [-5.96, -0.04], verdict: "worse" });
    const summary = fitSummary(changed);
    expect(summary.match(/^ {2}\w+(?= +withdrawn )/gm)).toEqual(["  JJA"]);
    expect(summary).toMatch(/^ {2}DJF .* -6\.0 to -0\.04 +worse$/m);
    expect(summary).toContain("Worse than the published values: DJF.");
  });

  it("shows the years only if one is odd", () => {
    const years = result.years.map((year) => ({ ...year, isOdd: true }));
    expect([result, { ...result, years }].map((one) => fitSummary(one).includes("Each year"))).toEqual([false, true]);
  });

  it("is validated with the groups of the model that serves", async () => {
    const later = csvFile(await cloudy({ from: "2016", days: 365, stepHours: 48, seed: 2 }));
    const summary = validationSummary(await validate({ inputs: [later], coefficients: result }));
    expect(summary.match(/(?<=^Gain of each group of )\S+/gm)).toEqual(["custom"]);
    expect(summary.trimEnd().split("\n").length).toBeLessThanOrEqual(70);
  });
});

it.each([
  [2.9, [0.03, 5.77], "2.9", "0.03 to 5.8", "better"],
  [2.0, [-0.004, 4.004], "2.0", "-0.004 to 4.0", "a tie"],
  [-1.3, [-2.58, -0.02], "-1.3", "-2.6 to -0.02", "worse"],
  [0.47, [0.2, 0.74], "0.47", "0.2 to 0.7", "a tie, < 0.5 %"],
  [-0.3, [-0.5, -0.1], "-0.3", "-0.5 to -0.1", "a tie, < 0.5 %"],
  [0.97, [0.2, 1.74], "0.97", "0.2 to 1.7", "better, small"],
  [0, [-1e-14, 1e-14], "0.0", "0.0 to 0.0", "a tie"],
  [3, null, "3.0", "unknown", "a tie"],
])("shows the gain %s in %j with digits that agree with its verdict", (gainPct, gainPct95, ...expected) => {
  const gain = { gainPct, gainPct95, verdict: verdictOf(gainPct, gainPct95) };
  expect([gainWords, intervalWords, verdictWords].map((words) => words(gain))).toEqual(expected);
});
