// The part that leads a page: the advice, and beneath it the formula and the values that it means.
import type { FitResult } from "../../../fit/results.js";
import { PUBLISHED } from "../../../fit/verdict/candidate.js";
import type { Comparison } from "../../../fit/verdict/comparisons.js";
import type { Recommendation } from "../../../fit/verdict/ranking.js";
import { type FittedModel, fittedModels, GLOBAL } from "../../../models/coefficients/fitted-model.js";
import { BACKGROUND } from "../../../models/corrections/correction.js";
import { PUBLISHED_MODELS } from "../../../models/corrections/landskron.js";
import { wordFor } from "../../../observations/table.js";
import { noVerdictSection } from "../../summaries/verdict.js";
import type { Section } from "../../tables/section.js";
import { sectionHtml } from "../markup.js";
import { formulaHtml } from "./formula.js";
import { type Part, part } from "./page.js";
import { groupTable, publishedTable } from "./value-tables.js";

/** The fit that leads a page, and which of its values stand there. */
export interface Lead {
  model: FittedModel;
  /** In the order in which they are shown. */
  values: ("groups" | "global")[];
}

export function isFitAdvised(advice: Recommendation | undefined): boolean {
  return advice?.use !== PUBLISHED && advice?.use !== BACKGROUND.name;
}

/** Groups that serve come first. The global values follow where the verdict is theirs. */
export function leadOf(model: FittedModel, advice: Recommendation | undefined): Lead {
  if (Object.values(model.groups ?? {}).every(({ withdrawn }) => withdrawn)) return { model, values: ["global"] };
  const isGlobalAdvised = advice?.use === GLOBAL && advice.candidate !== GLOBAL;
  return { model, values: isGlobalAdvised ? ["groups", "global"] : ["groups"] };
}

/** The first fit that the file serves, if it is advised or serves on a tie. A job that a doubt stops has no file. */
export function servingLeadOf(file: FitResult, advice: Recommendation | undefined): Lead | undefined {
  const serves = file.serves ?? [];
  const fit = serves.find(({ source }) => source === "fit");
  const servesOnATie = fit === serves[0] && file.doubts.every(({ outcome }) => outcome !== "open");
  const model = fittedModels(file).find(({ correction }) => correction.name === fit?.model);
  return model && (isFitAdvised(advice) || servesOnATie) ? leadOf(model, advice) : undefined;
}

/** The formula and the values of a fit. `globalTable` is made by the caller, who knows what else can be said of them. */
export function leadHtml(
  { model, values }: Lead,
  globalTable: Section,
  comparisons: readonly Comparison[] = [],
): string[] {
  const title = `${model.groups ? "Global coefficients" : "Coefficients"} of ${model.correction.name}`;
  const tables = values.map((kind) => (kind === "groups" ? groupTable(model, comparisons) : { ...globalTable, title }));
  return [formulaHtml(model.correction), ...tables.map(sectionHtml)];
}

function publishedHtml({ sensors }: Recommendation): string[] {
  const [model] = PUBLISHED_MODELS.filter(({ correction }) =>
    correction.needs.every((sensor) => sensors.includes(wordFor(sensor))),
  );
  return [formulaHtml(model.correction), sectionHtml(publishedTable(model))];
}

/** `fit` is the HTML of the fit that leads, if one does. */
export function resultPart(sentences: readonly Section[], advice: Recommendation | undefined, ...fit: string[]): Part {
  const all = [...(advice?.lacks ? [noVerdictSection(advice)] : []), ...sentences];
  return part(
    "The result",
    "What to use, with its formula and its values. Lengths are in millimetres here, and in metres in a coefficient file.",
    `<div class="advice">${all.map(sectionHtml).join("")}</div>`,
    // A refit shares its formula with the published values.
    ...new Set([...(advice?.use === PUBLISHED ? publishedHtml(advice) : []), ...fit]),
  );
}
