// The rules of advice, on made-up errors. No fit is needed.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { studentT975, studentTail } from "../../../src/fit/algebra/distributions.js";
import { publishedCandidates, sensorsOf } from "../../../src/fit/verdict/candidate.js";
import { FitField } from "../../../src/fit/verdict/fit-verdicts.js";
import { rank } from "../../../src/fit/verdict/ranking.js";
import { choose, doubtsAgainst, verdictOf } from "../../../src/fit/verdict/rules.js";
import { customCorrection } from "../../../src/models/corrections/index.js";
import { expectClose } from "../../helpers/jobs.js";

/** Every gain has a standard error of one point, with many degrees of freedom. */
function evidenceOf(errorM) {
  const compare = (one, other) => {
    const gainPct = 100 * (1 - errorM(one) / errorM(other));
    const verdict = verdictOf(gainPct, [gainPct - 1.96, gainPct + 1.96]);
    return { gainPct, verdict, pValue: studentTail(Math.abs(gainPct), 500) };
  };
  return { errorM, compare };
}
const evidence = evidenceOf(({ error }) => error);
const fitsOf = (table) => Object.entries(table).map(([name, [error, parameters]]) => ({ name, error, parameters }));
const chosen = (fits, backgroundError = 140) => {
  const [published, background] = fitsOf({ published: [100, 2], background: [backgroundError, 0] });
  const { advised, otherwise } = choose(fits, published, background, evidence);
  return (advised ?? otherwise).name;
};
const idle = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`idle ${i}`, [101, 2]]));

test.each([
  [0.014, [0.01, 0.02], "tie"],
  [-0.004, [-0.005, -0.003], "tie"],
  [0.49, [0.48, 0.5], "tie"],
  [0.51, [0.5, 0.52], "better"],
  [-0.51, [-0.52, -0.5], "worse"],
  [5, [-0.1, 10], "tie"],
  [-6.3, [-14, 1.4], "tie"],
  [30, null, "tie"],
])("a gain of %d %% within %j is: %s", (gainPct, interval, verdict) => {
  expect(verdictOf(gainPct, interval)).toBe(verdict);
});

test.each([
  ["no fit", {}, 140, "published"],
  ["a fit that ties", { a: [99, 2] }, 140, "published"],
  ["a fit that beats the background alone", { a: [110, 1] }, 140, "published"],
  ["a fit that wins", { a: [97.5, 2] }, 140, "a"],
  ["the same gain among twenty", { a: [97.5, 2], ...idle(19) }, 140, "published"],
  ["a larger gain among twenty", { a: [96, 2], ...idle(19) }, 140, "a"],
  ["a smaller fit that ties with the best", { large: [90, 16], small: [91, 2] }, 140, "small"],
  ["a smaller fit that the best beats", { large: [90, 16], small: [95, 2] }, 140, "large"],
  ["a smaller fit that ties with the best but does not win", { large: [97, 16], small: [98.5, 2] }, 140, "large"],
  ["two winners of one size", { a: [91, 2], b: [90, 2] }, 140, "b"],
  ["a background that beats the published values", {}, 90, "background"],
  ["a background that only ties with them", {}, 99, "published"],
  ["a fit that beats them, but not the better background", { a: [89, 2] }, 90, "background"],
  ["the same where the background ties with both", { a: [97.5, 2] }, 98.5, "background"],
  ["a fit that beats both", { a: [80, 2] }, 90, "a"],
])("with %s, the advice follows", (_, table, backgroundError, expected) => {
  expect(chosen(fitsOf(table), backgroundError)).toBe(expected);
});

test("the order of the fits changes no advice, also where errors are equal", () => {
  const fit = fc.tuple(fc.integer({ min: 88, max: 102 }), fc.integer({ min: 1, max: 3 }));
  const shuffled = fc
    .dictionary(fc.constantFrom(..."abcdef"), fit, { minKeys: 2 })
    .map(fitsOf)
    .chain((fits) => fc.tuple(fc.constant(fits), fc.shuffledSubarray(fits, { minLength: fits.length })));
  fc.assert(
    fc.property(shuffled, ([fits, others]) => chosen(fits) === chosen(others)),
    { numRuns: 300 },
  );
});

test.each([
  ["T", "temperature"],
  ["offset", "temperature"],
  ["T,p", "temperature"],
  ["e", "temperature-humidity"],
  ["e,p,annual", "temperature-humidity"],
])("the terms %s meet the published model %s", (terms, name) => {
  const models = [customCorrection(terms.split(","))];
  expect(publishedCandidates(models)(sensorsOf(models)).model.name).toBe(name);
});

test.each([
  ["about the reference", { kind: "barometer", outcome: "open" }, true],
  ["about a sensor that is read", { kind: "hygrometer", sensor: "humidity", outcome: "kept" }, true],
  ["about a sensor that is not", { kind: "sea-level-pressure", sensor: "pressure", outcome: "open" }, false],
  ["whose rows are dropped", { kind: "clock", outcome: "dropped" }, false],
  ["that is accepted", { kind: "clock", outcome: "accepted" }, false],
  ["about a weak term", { kind: "weak-term" }, false],
  ["about the seasons", { kind: "part-year" }, false],
])("a doubt %s", (_, doubt, withholds) => {
  expect(doubtsAgainst(["temperature", "humidity"], [doubt])).toEqual(withholds ? [doubt.kind] : []);
});

describe("the ranking", () => {
  /** `errors` has those of the fits by their terms, and of the published models and the background by name. */
  async function rankingOf(errors, more = {}) {
    const fits = ["T", "T,e"].map((name) => ({ name, model: customCorrection(name.split(",")), parameters: 1 }));
    const models = fits.map(({ model }) => model);
    const all = { temperature: 130, "temperature-humidity": 100, background: 140, ...errors };
    const trial = {
      ...evidenceOf(({ name, model }) => all[name] ?? all[model.name]),
      months: [],
      prepare: async () => {},
      errorsOf: () => ({}),
    };
    const field = new FitField(fits, models);
    const lineUps = { all: field.lineUpFor(field.sensors), thermometer: field.lineUpFor(["temperatureC"]) };
    return rank({ trial, ...lineUps, doubts: [], folds: null, ...more }, async () => {});
  }

  test("lists the published values and the background among the fits, best first", async () => {
    const { candidates } = await rankingOf({ T: 125, "T,e": 90 });
    expect(candidates.map(({ name }) => name)).toEqual(["T,e", "published", "T", "background"]);
  });

  test.each([
    [{ T: 130, "T,e": 100 }, "published", undefined],
    [{ T: 120, "T,e": 100 }, "published", "T"],
    [{ T: 130, "T,e": 90 }, "T,e", "published"],
    [{ T: 145, "T,e": 100, temperature: 150 }, "published", "background"],
  ])("with the errors %j advises %s, and for a thermometer alone %s", async (errors, use, alone) => {
    const { recommendation } = await rankingOf(errors);
    expect(recommendation).toMatchObject({ use, candidate: "T,e", sensors: ["temperature", "humidity"] });
    expect(recommendation.thermometerAlone?.use).toBe(alone);
  });

  test("withholds only the advice that a doubted hygrometer enters", async () => {
    const doubts = [{ kind: "hygrometer", station: "A", sensor: "humidity", outcome: "open" }];
    expect((await rankingOf({ T: 120, "T,e": 90 }, { doubts })).recommendation).toMatchObject({
      use: "published",
      doubts: ["hygrometer"],
      thermometerAlone: { use: "T", doubts: [] },
    });
  });

  test.each(["new-rows", "reference"])("gives no verdict for want of %s", async (lacks) => {
    expect(await rankingOf({ T: 120, "T,e": 50 }, { lacks })).toMatchObject({
      candidates: [],
      recommendation: { use: null, lacks },
    });
  });
});

test("Student's tail has the closed forms of one and two degrees of freedom, and agrees with the quantile", () => {
  for (const t of [0, 0.5, 3, 40, 1e4]) {
    expectClose(studentTail(t, 1), 0.5 - Math.atan(t) / Math.PI, 1e-9);
    expectClose(studentTail(t, 2), 0.5 - t / (2 * Math.sqrt(2 + t * t)), 1e-6);
  }
  for (const df of [1.5, 7.3, 400]) expectClose(studentTail(studentT975(df), df), 0.025, 1e-9);
});
