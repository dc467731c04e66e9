// The verdicts of a fit or a validation, in words.

import type { Accounts } from "../../fit/results.js";
import { globalNameOf, PUBLISHED } from "../../fit/verdict/candidate.js";
import type { Comparison } from "../../fit/verdict/comparisons.js";
import type { Verdicts } from "../../fit/verdict/fit-verdicts.js";
import type { Ranked, Recommendation } from "../../fit/verdict/ranking.js";
import type { Gain } from "../../fit/verdict/trial.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { GLOBAL, isWithdrawn } from "../../models/coefficients/fitted-model.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
import { describeMonths } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { count } from "../../support/words.js";
import type { Cell, Section } from "../tables/section.js";
import { countColumn, fixedColumn, numberColumn, textColumn } from "../tables/section.js";
import { inJson } from "./accounts.js";
import { describeGain, gainWords, intervalWords, isSmall, isSureTie, sureTieNotes, verdictWords } from "./gains.js";

type Judged = Verdicts & Pick<Accounts, "doubts"> & Partial<Pick<CoefficientFile, "models" | "withdrawnPublished">>;

const DOUBTS_SHOWN = 3;

const REMEDIES: Record<NonNullable<Recommendation["lacks"]>, string> = {
  folds: "the rows give nothing to leave out. Fit two months or more, or validate on other rows",
  rank: "the rows do not determine the model once a fold is left out. Fit more rows, or validate on others",
  "new-rows": "the coefficients were fitted to some of these rows. Validate on other times or places",
  reference: "the delays are tropofit's own predictions. Use measured or ray-traced ones",
};

export function describeAverage({ weights }: Pick<Recommendation, "weights">): string {
  return weights ? `with each ${weights} weighing the same` : "with all rows pooled";
}

export function noVerdictSection({ lacks = "folds" }: Recommendation): Section {
  return { title: `There is no verdict, since ${REMEDIES[lacks]}.` };
}

/** Whether a prediction is that of the published values themselves. */
const isPublished = ({ gainPct, gainPct95 }: Gain): boolean =>
  gainPct === 0 && !gainPct95?.some((end) => Math.abs(end) > 1e-9);

/** The advised or best fit against the published values. These themselves meet the background. */
function headlineOf({ candidates = [] }: Judged, recommendation: Recommendation): string {
  const [fit, background] = [recommendation.candidate, BACKGROUND.name].map((name) =>
    candidates.find((one) => one.name === name),
  );
  const sentence = (subject: string, gain: Gain, against: string): string => {
    const remarks = ["held-out rows", isSmall(gain) && "small", recommendation.doubts.length > 0 && "in doubt"];
    return `${subject}: ${describeGain(gain, against)} (${remarks.filter(Boolean).join("; ")})`;
  };
  if (fit && !isPublished(fit)) return sentence(fit.name, fit, PUBLISHED);
  if (!background) return "";
  const opposite = { better: "worse", tie: "tie", worse: "better" } as const;
  const gainPct = 100 * (1 - 1 / (1 - background.gainPct / 100));
  return sentence(PUBLISHED, { ...background, gainPct, verdict: opposite[background.verdict] }, "the background");
}

/** `models` limits the table to their candidates, beside the best one and those that the advice names. */
export function verdictSections(result: Judged, models?: readonly string[]): Section[] {
  const { recommendation, candidates = [] } = result;
  if (!recommendation) return [];
  if (recommendation.lacks) return [noVerdictSection(recommendation)];
  const named = [candidates[0]?.name, recommendation.candidate, BACKGROUND.name];
  const isShown = ({ name, model }: Ranked): boolean => !models || models.includes(model) || named.includes(name);
  return [
    {
      title: headlineOf(result, recommendation),
      ...candidateTable(candidates.filter((one) => one.name === PUBLISHED || (isShown(one) && !isPublished(one)))),
      notes: [
        ...verdictNotes(result, recommendation),
        ...groupNotes(result, recommendation),
        ...withdrawalNotes(result),
      ],
    },
  ];
}

/** Each candidate's held-out error, and its gain over the one named `against`. */
export function candidateTable(
  candidates: readonly Ranked[],
  withSizes = false,
  against = PUBLISHED,
): Pick<Section, "columns" | "rows"> {
  const isRms = !Number.isFinite(candidates[0].meanAbsoluteDifferenceM);
  return {
    columns: [
      textColumn(),
      ...(withSizes ? [countColumn("params")] : []),
      fixedColumn(isRms ? "RMS cm" : "cm", 3, 100),
      fixedColumn("gain %", 1),
      numberColumn("95 % interval"),
      textColumn("verdict"),
      numberColumn(withSizes ? "sites won" : "won at"),
    ],
    rows: candidates.map((one) => [
      one.name,
      ...(withSizes ? [one.parameters] : []),
      isRms ? one.rmsM : one.meanAbsoluteDifferenceM,
      ...(one.name === against
        ? ["", "", "", ""]
        : [
            { value: one.gainPct, text: gainWords(one) },
            intervalWords(one),
            verdictWords(one),
            { value: one.sitesBetter, text: `${one.sitesBetter}/${one.sites}` },
          ]),
    ]),
  };
}

function groupNotes({ comparisons = [] }: Judged, { model }: Recommendation): string[] {
  const own = comparisons.filter((one) => one.model === model && one.against === GLOBAL);
  const whole = own.find(({ group }) => group === null);
  if (!whole || own.every(({ group, untested }) => group === null || untested)) return [];
  const why = isSureTie(whole) ? ", since they differ by less than 0.5 %" : "";
  return [
    `With its groups, ${model} is ${describeGain(whole, globalNameOf(model))} (${intervalWords(whole)} %)${why}.`,
  ];
}

/** What the held-out rows have taken out of a fit's chain. */
function withdrawalNotes({ models = {}, withdrawnPublished }: Judged): string[] {
  const fits = Object.entries(models).flatMap(([name, entry]) => {
    if (isWithdrawn(entry)) return name;
    const groups = Object.keys(entry.groups ?? {}).filter((group) => entry.groups?.[group].withdrawn);
    return [
      ...(entry.global.withdrawn ? [globalNameOf(name)] : []),
      ...(groups.length > 0 ? [`${name} in ${listSome(groups, 4)}`] : []),
    ];
  });
  const where = withdrawnPublished?.everywhere ? "" : " at the fitted sites";
  const all = [...fits, ...(withdrawnPublished?.models ?? []).map((name) => `the published values of ${name}${where}`)];
  return all.length > 0 ? [`Withdrawn as worse than what stands behind: ${all.join("; ")}.`] : [];
}

/** How the verdict came about, and what limits it. */
export function verdictNotes({ doubts, candidates = [] }: Judged, recommendation: Recommendation): string[] {
  const { folds, untestedMonths, weights, use, otherwise } = recommendation;
  const bearing = doubts.filter(({ kind }) => recommendation.doubts.includes(kind));
  const fit = candidates.find(({ name }) => name === recommendation.candidate);
  const notes = [
    folds && describeFolds(folds),
    ...sureTieNotes(candidates),
    weights && `Each ${weights} weighs the same.`,
    untestedMonths.length > 0 &&
      (untestedMonths.length < 12
        ? `The rows say nothing of ${describeMonths(untestedMonths)}.`
        : "The rows span a few days only."),
    fit?.verdict === "better" &&
      use === PUBLISHED &&
      bearing.length === 0 &&
      `Among so many fits, a gain as uncertain as that of ${fit.name} may be chance.`,
    fit &&
      fit !== candidates[0] &&
      use !== otherwise &&
      `${fit.name} is the simplest of the fits that the best does not beat.`,
    ...bearing
      .slice(0, DOUBTS_SHOWN)
      .map(({ kind, station, detail }) => `Doubt ${kind}${station === null ? "" : ` at ${station}`}: ${detail}.`),
    bearing.length > DOUBTS_SHOWN && `All doubts are in ${inJson("doubts")}.`,
  ];
  return notes.filter((note) => typeof note === "string");
}

function describeFolds({ by, count: folds }: NonNullable<Recommendation["folds"]>): string {
  if (by !== "forward") return `Each of ${count(folds, by)} was predicted by a fit without it.`;
  return `${folds > 1 ? `Each of ${folds} years` : "The second year"} was predicted by a fit to the years before it.`;
}

function gainCells(one: Comparison | undefined): Cell[] {
  if (!one || one.untested) return ["", one ? "untested" : ""];
  return [{ value: one.gainPct, text: `${gainWords(one)} (${intervalWords(one)})` }, verdictWords(one)];
}

/** What the verdicts of some groups leave to explain. */
export function groupVerdictNotes(comparisons: readonly Comparison[]): string[] {
  const isAnyUntested = comparisons.some(({ untested }) => untested);
  return [
    ...sureTieNotes(comparisons),
    ...(isAnyUntested ? ["An untested group was left without values of its own by every fold."] : []),
  ];
}

export function groupVerdictSections({ comparisons = [] }: Judged): Section[] {
  const judged = comparisons.filter(({ group, heldOut }) => group !== null && heldOut);
  return [...groupBy(judged, ({ model }) => model)].map(([model, own]): Section => {
    const against = [GLOBAL, PUBLISHED].filter((name) => own.some((one) => one.against === name));
    return {
      title: `Gain of each group of ${model} on held-out rows, in %`,
      columns: [textColumn("group"), ...against.flatMap((name) => [numberColumn(`over ${name}`), textColumn()])],
      rows: [...groupBy(own, ({ group }) => String(group))].map(([group, both]) => [
        group,
        ...against.flatMap((name) => gainCells(both.find((one) => one.against === name))),
      ]),
      wholeIn: inJson("comparisons"),
      notes: ["Brackets hold the 95 % interval. Under 1 % a gain is small.", ...groupVerdictNotes(own)],
    };
  });
}
