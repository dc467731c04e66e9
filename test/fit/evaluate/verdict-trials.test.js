// Quick versions of the trials of `npm run coverage` and `npm run site-gains`.
import { describe, expect, it } from "vitest";
import { forwardTrials, LENGTHS, summaryOf } from "../../../bench/forward-trials.mjs";
import { NETWORKS } from "../../../bench/networks.mjs";
import { linesOf, setsIn } from "../../../bench/site-trials.mjs";
import { NO_DIFFERENCE, shareOfBetter, trueGain } from "../../../bench/verdict-trials.mjs";
import * as tropofit from "../../../src/index.js";
import { data, GPT2W, IS_LONG, withReference } from "../../helpers/files.js";

describe("verdicts on synthetic networks", () => {
  const sharedWeather = { ...NETWORKS[3], sites: NETWORKS[3].sites.slice(0, 6) };

  it.each(Object.keys(NO_DIFFERENCE).filter((name) => IS_LONG || name !== "two files"))(
    "are seldom better by chance: %s",
    async (name) => {
      const network = name.startsWith("bands") ? { ...NETWORKS[0], days: 30 } : sharedWeather;
      // Two equal files have a true share of 2.5 %, which needs more runs to be told from 5 %.
      const runs = name === "two files" ? 150 : 25;
      const { verdicts, share } = await shareOfBetter(tropofit, NO_DIFFERENCE[name], network, runs);
      expect(verdicts).toBeGreaterThanOrEqual(runs);
      expect(share).toBeLessThanOrEqual(0.05);
    },
  );

  it("mostly find a true gain of 10 %", async () => {
    const { share } = await shareOfBetter(tropofit, trueGain(0.1), NETWORKS[0], 20);
    expect(share).toBeGreaterThanOrEqual(0.7);
  });
});

withReference("the site model's verdicts at Brisbane", () => {
  const trialsOf = async (length) => {
    const lines = await linesOf(tropofit, setsIn(data("")).Brisbane, GPT2W);
    return forwardTrials(tropofit, lines, LENGTHS[length]);
  };

  it("come true on later rows, with a year or more", async () => {
    const { undoubted, undoubtedTrue } = summaryOf([...(await trialsOf("1 year")), ...(await trialsOf("3 years"))]);
    expect(undoubted).toBeGreaterThanOrEqual(5);
    expect(undoubtedTrue).toBeGreaterThanOrEqual(0.9 * undoubted);
  });

  it("all carry a doubt, with half a year", async () => {
    const trials = await trialsOf("6 months");
    expect(trials.length).toBeGreaterThan(10);
    expect(trials.filter(({ doubts }) => !doubts.includes("part-year"))).toEqual([]);
  });
});
