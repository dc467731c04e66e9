// The parts that the pages of a fit, a validation and a comparison share.
import type { Diagnostics } from "../../../fit/plot-data/diagnostics.js";
import type { Stability } from "../../../fit/plot-data/stability.js";
import type { Accounts, FitResult, JudgedFile, ValidationResult } from "../../../fit/results.js";
import type { SiteGains } from "../../../fit/verdict/site-gains.js";
import {
  type BackgroundIdentity,
  type CoefficientFile,
  describeBackground,
} from "../../../models/coefficients/file.js";
import { type FittedModel, fittedModels, withModels } from "../../../models/coefficients/fitted-model.js";
import type { Region } from "../../../models/coefficients/regions.js";
import { inServingOrder } from "../../../models/runtime/chain.js";
import { count } from "../../../support/words.js";
import { accountSections, cautionsOf, doubtTable, yearSections } from "../../summaries/accounts.js";
import { coefficientSection, gainSection, statisticsSections } from "../../summaries/fit-summary.js";
import { judgedFilesSection } from "../../summaries/validation-summary.js";
import { groupVerdictSections } from "../../summaries/verdict.js";
import { textColumns } from "../../tables/section.js";
import { cycleFigures } from "../cycle-plots.js";
import type { Style } from "../draw.js";
import { ellipseFigures, influenceFigures } from "../fit-plots.js";
import { gainFigures, groupFigures, yearFigures } from "../group-plots.js";
import { gainMap, groupMaps, stationTable } from "../map-plots.js";
import { bullets, type Content, paragraph, sectionHtml } from "../markup.js";
import { anomalyFigures, residualFigures, weatherFigures } from "../row-plots.js";
import type { StationsData } from "../stations/station-view.js";
import { formulaHtml } from "./formula.js";
import { type Part, part } from "./page.js";
import type { Lead } from "./result-part.js";
import { siteTables } from "./site-table.js";
import { stationPart } from "./station-part.js";
import { groupTable, yearTables } from "./value-tables.js";

export const HOW_TO_READ_GAINS =
  "A group's own coefficients are better only where the whole bar of its gain lies to the right of zero.";

export interface Rows {
  diagnostics: Diagnostics;
  stations: StationsData;
}

/** The numbers behind the plots of a fit. `diagnostics` is undefined when all of the input came as normals. */
export interface ShownFit {
  file: FitResult;
  stability: Stability;
  diagnostics: Diagnostics | undefined;
}

/** A comparison and its file each have their own, and share most. */
export function warningPart(...accounts: Accounts[]): Part {
  const doubts = [...new Map(accounts.flatMap((one) => one.doubts).map((one) => [JSON.stringify(one), one])).values()];
  return part(
    "Warnings and doubts",
    "Read these first: each may change the result, and says what to check.",
    bullets([...new Set(accounts.flatMap(cautionsOf))], "warnings"),
    doubts.length > 0 ? sectionHtml({ title: "Doubts", ...doubtTable(doubts) }) : "",
  );
}

export function sitePart(sites: SiteGains): Part {
  return part(
    "Results by site",
    "Each gain is over the published values, on the rows of the verdicts, and the least comes first. A site is won where its gain is above zero. At a site with few rows, that is mostly chance.",
    ...siteTables(sites).map(sectionHtml),
  );
}

/** All that a fit has estimated, but for the values that lead the page. */
export function estimateParts(
  { file, stability, diagnostics }: ShownFit,
  lead: Lead | undefined,
  style: Style,
): Part[] {
  const leads = (name: string, values: Lead["values"][number]): boolean =>
    name === lead?.model.correction.name && lead.values.includes(values);
  const models = fittedModels(file);
  const others = withModels(
    file,
    Object.keys(file.models).filter((name) => !leads(name, "global")),
  );
  const otherGroups = models.filter(({ correction, groups }) => groups && !leads(correction.name, "groups"));
  return [
    part(
      "More about the fit",
      "A coefficient may differ from the published one without predicting better, and the errors on fitted rows flatter a model.",
      ...models.map(({ correction }) =>
        correction.name === lead?.model.correction.name ? "" : formulaHtml(correction),
      ),
      Object.keys(others.models).length > 0 ? sectionHtml(coefficientSection(others, "mm")) : "",
      sectionHtml(gainSection(file)),
    ),
    part(
      "How firm the coefficients are",
      "No one station should move the values by much more than one standard error. Where a blue ellipse is drawn, the true values should lie in it.",
      [...ellipseFigures(stability, file, style), ...influenceFigures(stability, style)],
      ...statisticsSections(file).map(sectionHtml),
    ),
    part(
      "Groups",
      `${HOW_TO_READ_GAINS} A coefficient whose bar misses the red line differs from the global one, as one in twenty does by chance. A group that differs is not thereby better.`,
      ...groupVerdictsOf(file, style),
      groupFigures(file, style),
      diagnostics ? groupMaps(diagnostics, inServingOrder(models, file), regionsOf(file), style) : "",
      ...otherGroups.map((model) => sectionHtml(groupTable(model, file.comparisons ?? []))),
    ),
    yearPart(
      file,
      yearFigures(stability, file, style),
      ...yearTables(stability, file.models[stability.model].global).map(sectionHtml),
    ),
    cyclePart(models, file, style),
  ];
}

export function groupVerdictsOf(result: FitResult | ValidationResult, style: Style): Content[] {
  return [gainFigures(result.comparisons ?? [], style), ...groupVerdictSections(result).map(sectionHtml)];
}

export function yearPart(result: FitResult | ValidationResult, ...more: Content[]): Part {
  return part(
    "The years",
    "Each year is compared with the others at the stations that it shares with them. Its bias should be near zero, and its scatter near theirs.",
    ...yearSections(result).map(sectionHtml),
    ...more,
  );
}

export function cyclePart(models: readonly FittedModel[], file: CoefficientFile, style: Style): Part {
  return part(
    "The day and the year",
    "Each curve is what the model's waves add to its other terms, and not the whole cycle of the delay. A band that holds zero does not show that a wave is absent.",
    cycleFigures(models, file, style),
  );
}

export function regionsOf({ grouping = [] }: CoefficientFile): Region[] {
  return grouping.flatMap((one) => one.regions ?? []);
}

export function rowParts({ diagnostics: rows, stations }: Rows, file: CoefficientFile, style: Style): Part[] {
  const binned = `All ${count(rows.rows)} rows are counted in bins; the outermost thousandth at each end lies beyond the axes.`;
  return [
    stationPart(stations, rows, Boolean(file.grouping?.length)),
    part(
      "Map",
      "Blue stations gain from the model and orange ones lose; whether a region needs coefficients of its own is for a fit with groups to say.",
      gainMap(rows, regionsOf(file), style),
      rows.stations.length > 1 ? sectionHtml(stationTable(rows)) : "",
    ),
    part(
      "The wet delay and the weather",
      "The closer the cloud, the more a sensor tells of the delay. Much of that is the season and the climate, which the background already knows.",
      weatherFigures(rows, style),
    ),
    part(
      "Anomalies and extras",
      "An anomaly is a measured value less the background's. Each plot shows what is left for one sensor or extra to explain, so the dots should lie along the line.",
      rows.anomalies.length > 0 ? anomalyFigures(rows, style) : "",
      rows.anomalies.length > 0 ? paragraph(binned) : "",
    ),
    part(
      `Residuals of ${rows.model}`,
      "What the model leaves should centre on zero in every month, and nineteen rows in twenty should lie within the band.",
      residualFigures(rows, style),
      paragraph(binned),
    ),
  ];
}

export function closingParts(
  result: Accounts,
  background: BackgroundIdentity,
  judged: readonly JudgedFile[] = [],
): Part[] {
  const { toolVersion, createdAt, options, inputs, credits } = result.provenance;
  const facts = [
    ...(result.notes ?? []),
    `Made by tropofit ${toolVersion} at ${createdAt}.`,
    `Background: ${describeBackground(background)}${background.fingerprint ? `, grid ${background.fingerprint}` : ""}.`,
    `Options: ${Object.keys(options).length > 0 ? JSON.stringify(options) : "the defaults"}.`,
  ];
  const files = inputs.map(({ name, format, product, sha256 }) => [
    name,
    product ? `${format}, ${product}` : format,
    sha256,
  ]);
  return [
    part(
      "Rows and screening",
      "Every row that was read is either used or counted here under its first reason.",
      ...accountSections(result).map(sectionHtml),
    ),
    part(
      "Provenance and credits",
      "With the same files and options, this result can be made again.",
      bullets(facts),
      sectionHtml({ title: "Inputs", columns: textColumns("file", "format", "SHA-256"), rows: files }),
      judged.length > 0 ? sectionHtml(judgedFilesSection(judged)) : "",
      bullets([
        ...credits,
        "Published values: Landskron, Möller, Hofmeister, Böhm and Weber (2016), IGS Workshop, Sydney.",
        "Land: Natural Earth, through world-atlas.",
      ]),
    ),
  ];
}
