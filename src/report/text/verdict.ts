// The verdicts of a fit or a validation, in words.

import type { Accounts } from "../../fit/results.js";
import { type Comparison, OWN, PUBLISHED, type Recommendation } from "../../fit/verdict/comparisons.js";
import type { Verdicts } from "../../fit/verdict/judge-fits.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
import { describeMonths } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { agree, count } from "../../support/words.js";
import { inJson } from "./accounts.js";
import { fixed, type Section } from "./section.js";

type Judged = Pick<Verdicts, "comparisons" | "recommendation"> & Pick<Accounts, "doubts">;

const SMALL_GAIN_PCT = 1;
const DOUBTS_SHOWN = 3;
const NAMES = new Map([
  [PUBLISHED, "the published values"],
  [BACKGROUND.name, "the background"],
  [GLOBAL, "the fit without groups"],
]);
const nameOf = (against: string): string => NAMES.get(against) ?? against;

const REMEDIES: Record<NonNullable<Recommendation["lacks"]>, string> = {
  folds: "the rows give nothing to leave out. Fit two months or more, or validate on other rows",
  refits: "that would refit this large fit for each fold. Ask for it with --cross-validate site or month",
  rank: "the rows do not determine the model once a fold is left out. Fit more rows, or validate on others",
  "new-rows": "the coefficients were fitted to some of these rows. Validate on other times or stations",
};

export function approachName({ model, grouped }: { model: string; grouped: boolean }): string {
  return grouped ? `${model}, grouped` : model;
}

const isSmall = ({ verdict, gainPct }: Comparison): boolean => verdict !== "tie" && Math.abs(gainPct) < SMALL_GAIN_PCT;

function verdictOf(comparison: Comparison): string {
  return comparison.verdict === "tie" ? "a tie" : `${comparison.verdict}${isSmall(comparison) ? ", small" : ""}`;
}

function intervalOf({ gainPct95 }: Comparison): string {
  return gainPct95?.map((end) => fixed(end, 1)).join(" to ") ?? "unknown";
}

function headlineOf(comparison: Comparison, { doubts }: Recommendation): string {
  const { verdict, gainPct, against } = comparison;
  const size = verdict === "tie" ? "a tie with" : `${fixed(Math.abs(gainPct), 1)} % ${verdict} than`;
  return `${size} ${against} (held-out rows${isSmall(comparison) ? "; small" : ""}${doubts.length > 0 ? "; in doubt" : ""})`;
}

function overall({ comparisons = [], recommendation }: Judged, against: string): Comparison | undefined {
  return comparisons.find(
    (one) => one.model === recommendation?.model && one.group === null && one.against === against,
  );
}

export function verdictSections(result: Judged): Section[] {
  const { comparisons = [], recommendation, doubts } = result;
  if (!recommendation) return [];
  const { lacks, folds, untestedMonths } = recommendation;
  const headline = overall(result, PUBLISHED) ?? overall(result, BACKGROUND.name);
  if (lacks || !headline) return [{ title: `There is no verdict, since ${REMEDIES[lacks ?? "folds"]}.` }];
  const own = comparisons.filter(({ group }) => group === null);
  const bearing = doubts.filter(({ kind }) => recommendation.doubts.includes(kind));
  const scope = untestedMonths.length > 0 && !recommendation.doubts.includes("part-year");
  return [
    {
      title: `${approachName(recommendation)}: ${headlineOf(headline, recommendation)}`,
      headings: ["<", "<against", "gain %", "95 % interval", "<verdict"],
      rows: own.map((one, i) => [
        one.model === own[i - 1]?.model ? "" : one.model,
        one.against,
        fixed(one.gainPct, 1),
        intervalOf(one),
        verdictOf(one),
      ]),
      notes: [
        ...(folds ? [`Each of ${count(folds.count, folds.by)} was predicted by a fit without it.`] : []),
        ...(scope
          ? [
              untestedMonths.length < 12
                ? `The rows say nothing of ${describeMonths(untestedMonths)}.`
                : "The rows span a few days only.",
            ]
          : []),
        ...bearing
          .slice(0, DOUBTS_SHOWN)
          .map(({ kind, station, detail }) => `Doubt ${kind}${station === null ? "" : ` at ${station}`}: ${detail}.`),
        ...(bearing.length > DOUBTS_SHOWN ? [`All doubts are in ${inJson("doubts")}.`] : []),
      ],
    },
  ];
}

/** One plain sentence that says what to use. */
export function adviceSections(result: Judged): Section[] {
  const { use, otherwise, doubts = [] } = result.recommendation ?? {};
  if (!use || !otherwise) return [];
  const gain = overall(result, otherwise);
  const say = (title: string): Section[] => [{ title }];
  if (doubts.length > 0)
    return say(
      `Use ${nameOf(use)} until the ${agree(doubts.length, "doubt", "doubts")} ${doubts.join(" and ")} ${agree(doubts.length, "is", "are")} settled.`,
    );
  if (use === OWN)
    return say(`Use these coefficients${gain && isSmall(gain) ? ", although their gain is small" : ""}.`);
  if (use === GLOBAL) return say("Use the fit without groups, since the groups are not shown to beat it.");
  if (use !== otherwise) return say(`Use ${use}, which does best on these rows.`);
  if (use === BACKGROUND.name) return say("Use the background alone, since no coefficients are shown to beat it here.");
  if (gain?.gainPct === 0) return say("Use the published values, from which these coefficients do not differ.");
  return say(
    `Use the published values, since these coefficients ${gain?.verdict === "worse" ? "are worse" : "are not shown to beat them"}.`,
  );
}

export function groupVerdictSections({ comparisons = [] }: Judged): Section[] {
  const judged = comparisons.filter(({ group, heldOut }) => group !== null && heldOut);
  return [...groupBy(judged, ({ model }) => model)].map(([model, own]): Section => {
    const against = [GLOBAL, PUBLISHED].filter((name) => own.some((one) => one.against === name));
    const cells = (one: Comparison | undefined): string[] =>
      one
        ? [
            `${fixed(one.gainPct, 1)} ± ${one.gainPct95 ? fixed(one.gainPct - one.gainPct95[0], 1) : "?"}`,
            verdictOf(one),
          ]
        : ["", ""];
    return {
      title: `Gain of each group of ${model} on held-out rows, in %`,
      headings: ["<group", ...against.flatMap((name) => [`over ${name}`, "<"])],
      rows: [...groupBy(own, ({ group }) => String(group))].map(([group, both]) => [
        group,
        ...against.flatMap((name) => cells(both.find((one) => one.against === name))),
      ]),
      wholeIn: inJson("comparisons"),
      notes: ["± is half a 95 % interval. A gain under 1 % is small."],
    };
  });
}
