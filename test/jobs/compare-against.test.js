import { describe, expect, it } from "vitest";
import { compare } from "../../src/index.js";
import { kindOfFile } from "../../src/io/files/replacement.js";
import { compareSummary } from "../../src/report/summaries/compare-summary.js";
import { csvFile, data, GPT2W, records, scratch, textOf, withReference } from "../helpers/files.js";
import { cloudy, expectWithin, heldOutOf } from "../helpers/jobs.js";

const CLOUD = ["T", "e", "zwd0", "zwd0:cloud"];
const candidates = { cloud: { terms: CLOUD }, rain: { terms: [...CLOUD, "zwd0:rain"] } };
const rows = (await cloudy()).map((row, i) => ({ ...row, noise: Math.sin(i * i) }));
const inputs = [csvFile(rows)];

describe("compare against one candidate, on synthetic rows", () => {
  it("tells a useful extra from a useless one, and changes nothing else", async () => {
    const options = { inputs, candidates: { ...candidates, noise: { terms: [...CLOUD, "zwd0:noise"] } } };
    const report = scratch("report.html");
    const [plain, result] = [await compare(options), await compare({ ...options, against: "cloud", report })];
    const verdicts = Object.fromEntries(result.candidates.map(({ name, against }) => [name, against.verdict]));
    expect(verdicts).toEqual({ rain: "better", noise: "tie", cloud: "tie", published: "worse", background: "worse" });
    expect(result.candidates.map(({ against, ...one }) => one)).toEqual(plain.candidates);
    expect(result.recommendation).toEqual(plain.recommendation);
    for (const text of [compareSummary(result), textOf(report)]) expect(text).toContain("Gain over cloud");
  });

  it.each(["published", "background"])("takes %s", async (against) => {
    const result = await compare({ inputs, candidates, against });
    const [own, other] = ["rain", against].map((name) => heldOutOf(result, name));
    expectWithin(own.against.gainPct, 100 * (1 - own.meanAbsoluteDifferenceM / other.meanAbsoluteDifferenceM), 1e-9);
  });

  it.each([
    ["fog", "usage", /"cloud", "rain", "snow", "published", "background"/],
    ["snow", "data", /"snow" was not fitted: .*no column/],
  ])("refuses %s", async (against, kind, message) => {
    const options = { inputs, against, candidates: { ...candidates, snow: { terms: ["snow"] } } };
    await expect(compare(options)).rejects.toMatchObject({ kind, message: expect.stringMatching(message) });
  });
});

describe("the residuals of compare, on synthetic rows", () => {
  it("give each candidate's held-out error, also beside a coefficient file", async () => {
    const result = await compare({ inputs, candidates, residuals: true, output: scratch("c.json") });
    const { zwdM, heldOutCloudM, heldOutRainM, heldOutPublishedM } = result.residuals;
    for (const [name, values] of Object.entries({
      cloud: heldOutCloudM,
      rain: heldOutRainM,
      published: heldOutPublishedM,
    })) {
      const meanM = values.reduce((sum, value, i) => sum + Math.abs(value - zwdM[i]), 0) / zwdM.length;
      expectWithin(meanM, heldOutOf(result, name).meanAbsoluteDifferenceM, 1e-12);
    }
    expect(Object.keys(result)).not.toContain("residuals");
  });

  it.each(["csv", "nc"])("replace an earlier %s file", async (ending) => {
    const residuals = scratch(`rows.${ending}`);
    for (const own of [candidates, { "süd/1": {} }]) await compare({ inputs, candidates: own, residuals });
    expect(kindOfFile(residuals)).toBe("residuals");
  });

  it("have a column for each set-up, whatever its name", async () => {
    const names = ["a-b", "a_b", "aB", "a_b_2", "Published", '=1,"x"\n'];
    const options = { inputs, candidates: Object.fromEntries(names.map((name) => [name, {}])) };
    const residuals = scratch("rows.csv");
    const { warnings } = await compare({ ...options, residuals });
    const inMemory = await compare({ ...options, residuals: true });
    for (const columns of [records(textOf(residuals))[0], inMemory.residuals])
      expect(Object.keys(columns).filter((key) => /^held\w+$/.test(key))).toHaveLength(names.length + 1);
    expect(warnings.join()).toContain('"Published" is held_out_Published_2_m');
  });
});

withReference("compare against one candidate, at the airports", () => {
  it("finds that rain adds to cloud", async () => {
    const options = { inputs: [data("pwv/airports-sky.csv.gz")], grid: GPT2W, screening: false };
    const { against } = heldOutOf(await compare({ ...options, candidates, against: "cloud" }), "rain");
    // NumPy, with each area left out: the two gain 6.13 and 5.20 % over the published values.
    expectWithin(against.gainPct, 100 * (1 - (100 - 6.13) / (100 - 5.2)), 0.1);
    expect(against.verdict).toBe("better");
  });
});
