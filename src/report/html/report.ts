// The report of a fit, a validation or a comparison: one self-contained HTML page, or its plots as files.
import type { Diagnostics } from "../../fit/plot-data/diagnostics.js";
import type { Stability } from "../../fit/plot-data/stability.js";
import type {
  Accounts,
  CompareResult,
  FitResult,
  JudgedFile,
  PublishedFile,
  ValidationResult,
} from "../../fit/results.js";
import type { SiteGains } from "../../fit/verdict/site-gains.js";
import { type BackgroundIdentity, type CoefficientFile, describeBackground } from "../../models/coefficients/file.js";
import { type FittedModel, fittedModels } from "../../models/coefficients/fitted-model.js";
import type { Region } from "../../models/coefficients/regions.js";
import { inServingOrder } from "../../models/runtime/chain.js";
import { listSome } from "../../support/errors.js";
import { count } from "../../support/words.js";
import { accountSections, cautionsOf, describeData, doubtTable, yearSections } from "../summaries/accounts.js";
import { adviceSections } from "../summaries/advice.js";
import { againstSections, candidateSection, describeComparison, setUpSection } from "../summaries/compare-summary.js";
import { coefficientSection, coefficientTable, gainSection, statisticsSections } from "../summaries/fit-summary.js";
import {
  describeValidation,
  errorModelSection,
  errorSections,
  judgedFilesSection,
  servedSections,
  stationSection,
} from "../summaries/validation-summary.js";
import { groupVerdictSections, verdictSections } from "../summaries/verdict.js";
import { textColumns } from "../tables/section.js";
import { cycleFigures } from "./cycle-plots.js";
import type { Style } from "./draw.js";
import { ellipseFigures, heldOutFigures, influenceFigures } from "./fit-plots.js";
import { candidateFigures, gainFigures, groupFigures, yearFigures } from "./group-plots.js";
import { gainMap, groupMaps, stationTable } from "./map-plots.js";
import { bullets, type Content, note, paragraph, sectionHtml } from "./markup.js";
import { formulaHtml } from "./page/formula.js";
import { type Part, page, part } from "./page/page.js";
import { isFitAdvised, type Lead, leadHtml, leadOf, resultPart, servingLeadOf } from "./page/result-part.js";
import { siteTables } from "./page/site-table.js";
import { stationPart } from "./page/station-part.js";
import { groupTable, yearTables } from "./page/value-tables.js";
import { anomalyFigures, residualFigures, weatherFigures } from "./row-plots.js";
import { packStations, stationFigures } from "./stations/station-plots.js";
import type { StationsData } from "./stations/station-view.js";
import { type SvgFile, svgFiles } from "./svg-files.js";

const MAX_STATIONS_IN_FILES = 100;
const VERDICTS = "The verdicts";
const HOW_TO_READ_VERDICTS =
  "A gain counts only where its 95 % interval lies above zero; one whose interval holds zero, or that is under 0.5 %, is a tie. The background is the climate model without any measured weather.";
const HOW_TO_READ_GAINS =
  "A group's own coefficients are better only where the whole bar of its gain lies to the right of zero.";

export interface Report {
  page(): string;
  /** Each plot as an SVG file. `notify` hears of stations that get none. */
  files(notify: (message: string) => void): SvgFile[];
}

interface Rows {
  diagnostics: Diagnostics;
  stations: StationsData;
}

/** The numbers behind the plots of a fit. `diagnostics` is undefined when all of the input came as normals. */
interface ShownFit {
  file: FitResult;
  stability: Stability;
  diagnostics: Diagnostics | undefined;
}

/** The file that a comparison would write. One with the published values alone has no estimates. */
export type AdvisedFile =
  ShownFit | { file: PublishedFile; stability?: undefined; diagnostics: Diagnostics | undefined };

export interface Compared {
  setUps: { name: string; flags: string }[];
  sites: SiteGains;
  /** Or why there is none. */
  advised: AdvisedFile | string;
}

function reportOf(title: string, { provenance }: Accounts, parts: readonly Part[], rows?: Rows): Report {
  const subject = `${title}. Stations: ${listSome(Object.keys(provenance.stationSpans), 3)}.`;
  return {
    page: () => page(title, subject, parts),
    files(notify) {
      const figures = parts.flatMap(({ content }) => content.flat()).filter((one) => typeof one !== "string");
      if (!rows) return svgFiles(figures, subject);
      const total = Math.max(rows.diagnostics.stations.length, rows.stations.stations.length);
      if (total > MAX_STATIONS_IN_FILES) {
        notify(`Of ${total} stations, the ${MAX_STATIONS_IN_FILES} with the most rows get plots of their own.`);
      }
      return svgFiles([...figures, ...stationFigures(rows.stations, rows.diagnostics, MAX_STATIONS_IN_FILES)], subject);
    },
  };
}

function rowsOf(diagnostics: Diagnostics | undefined, style: Style): Rows | undefined {
  return diagnostics && { diagnostics, stations: packStations(diagnostics, style) };
}

/** `diagnostics` is undefined when all of the input came as normals. */
export function fitReport(
  result: FitResult,
  stability: Stability,
  diagnostics: Diagnostics | undefined,
  sites?: SiteGains,
): Report {
  const style = { synthetic: result.provenance.synthetic };
  const rows = rowsOf(diagnostics, style);
  const stamp = [result.id, result.version].filter(Boolean).join(" ");
  const lead = servingLeadOf(result, result.recommendation);
  const parts = [
    warningPart(result),
    resultPart(adviceSections(result), result.recommendation, ...fitLeadHtml(result, lead), normalsNote(result, rows)),
    part(VERDICTS, HOW_TO_READ_VERDICTS, ...verdictSections(result).map(sectionHtml), heldOutFigures(result, style)),
    ...(sites ? [sitePart(sites)] : []),
    ...estimateParts({ file: result, stability, diagnostics }, lead, style),
    ...(rows ? rowParts(rows, result, style) : []),
    ...closingParts(result, result.background),
  ];
  return reportOf(
    `${stamp ? `${stamp}: fit` : "Fit"} to ${describeData(result, result.background)}`,
    result,
    parts,
    rows,
  );
}

function withModels<F extends CoefficientFile>(file: F, isKept: (name: string) => boolean): F {
  return { ...file, models: Object.fromEntries(Object.entries(file.models).filter(([name]) => isKept(name))) };
}

function fitLeadHtml(file: FitResult, lead: Lead | undefined): string[] {
  if (!lead) return [];
  const own = withModels(file, (name) => name === lead.model.correction.name);
  return leadHtml(lead, coefficientSection(own, "mm"), file.comparisons);
}

function normalsNote(file: Accounts, rows: Rows | undefined): string {
  const read = rows?.diagnostics.rows ?? 0;
  return read === file.rows.used
    ? ""
    : note(`Normals hold no rows, so plots of rows show only the ${count(read)} read in this run.`);
}

function sitePart(sites: SiteGains): Part {
  return part(
    "Results by site",
    "Each gain is over the published values, on the rows of the verdicts, and the least comes first. A site is won where its gain is above zero. At a site with few rows, that is mostly chance.",
    ...siteTables(sites).map(sectionHtml),
  );
}

/** All that a fit has estimated, but for the values that lead the page. */
function estimateParts({ file, stability, diagnostics }: ShownFit, lead: Lead | undefined, style: Style): Part[] {
  const leads = (name: string, values: Lead["values"][number]): boolean =>
    name === lead?.model.correction.name && lead.values.includes(values);
  const models = fittedModels(file);
  const others = withModels(file, (name) => !leads(name, "global"));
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
      "The true values should lie in the blue ellipse, and no one station should move them by much more than one standard error.",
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

function groupVerdictsOf(result: FitResult | ValidationResult, style: Style): Content[] {
  return [gainFigures(result.comparisons ?? [], style), ...groupVerdictSections(result).map(sectionHtml)];
}

function yearPart(result: FitResult | ValidationResult, ...more: Content[]): Part {
  return part(
    "The years",
    "Each year is compared with the others at the stations that it shares with them. Its bias should be near zero, and its scatter near theirs.",
    ...yearSections(result).map(sectionHtml),
    ...more,
  );
}

function cyclePart(models: readonly FittedModel[], file: CoefficientFile, style: Style): Part {
  return part(
    "The day and the year",
    "Each curve is what the model's waves add to its other terms, and not the whole cycle of the delay. A band that holds zero does not show that a wave is absent.",
    cycleFigures(models, file, style),
  );
}

/** A comparison and its file each have their own, and share most. */
function warningPart(...accounts: Accounts[]): Part {
  const doubts = [...new Map(accounts.flatMap((one) => one.doubts).map((one) => [JSON.stringify(one), one])).values()];
  return part(
    "Warnings and doubts",
    "Read these first: each may change the result, and says what to check.",
    bullets([...new Set(accounts.flatMap(cautionsOf))], "warnings"),
    doubts.length > 0 ? sectionHtml({ title: "Doubts", ...doubtTable(doubts) }) : "",
  );
}

/** `file` is the one that is shown in detail, and `advised` the one that the advice speaks of. */
export function validationReport(
  result: ValidationResult,
  { file, advised }: { file: CoefficientFile; advised: CoefficientFile },
  models: readonly FittedModel[],
  diagnostics: Diagnostics,
  sites: SiteGains,
): Report {
  const style = { synthetic: result.provenance.synthetic };
  const rows = { diagnostics, stations: packStations(diagnostics, style) };
  const coefficients = coefficientTable(file, "mm");
  const { recommendation: advice, comparisons } = result;
  const own = withModels(advised, (name) => isFitAdvised(advice) && name === advice?.model);
  const lead = fittedModels(own).flatMap((model) =>
    leadHtml(leadOf(model, advice), coefficientTable(own, "mm"), advised === file ? comparisons : []),
  );
  const parts = [
    warningPart(result),
    resultPart(adviceSections(result), advice, ...lead),
    part(
      VERDICTS,
      `${HOW_TO_READ_VERDICTS} A model's own intervals hold where their coverage is near 95 %.`,
      ...[...verdictSections(result), ...servedSections(result), ...errorSections(result)].map(sectionHtml),
      sectionHtml({ ...coefficients, title: `${coefficients.title}, under test` }),
      sectionHtml(errorModelSection(result)),
    ),
    sitePart(sites),
    part(
      "Groups",
      HOW_TO_READ_GAINS,
      ...groupVerdictsOf(result, style),
      groupMaps(diagnostics, models, regionsOf(file), style),
    ),
    yearPart(result),
    cyclePart(models, file, style),
    ...rowParts(rows, file, style),
    part(
      "Each station",
      "A negative gain marks a station where the background alone is better.",
      sectionHtml(stationSection(result)),
    ),
    ...closingParts(result, result.background, result.coefficientFiles),
  ];
  return reportOf(describeValidation(result), result, parts, rows);
}

export function compareReport(result: CompareResult, { setUps, sites, advised }: Compared): Report {
  const style = { synthetic: result.provenance.synthetic };
  const { recommendation: advice } = result;
  const shown = typeof advised === "string" ? undefined : advised;
  const fit = shown?.stability ? shown : undefined;
  const lead = fit && servingLeadOf(fit.file, advice);
  const rows = rowsOf(shown?.diagnostics, style);
  const origin =
    typeof advised === "string"
      ? `The page shows no coefficient file: ${advised}.`
      : `The coefficients and the plots of rows are those of the file that --output writes. It rests on ${describeData(advised.file, advised.file.background)}.`;
  const parts = [
    warningPart(result, ...(shown ? [shown.file] : [])),
    resultPart(
      adviceSections({ ...result, ...(shown && { serves: shown.file.serves, doubts: shown.file.doubts }) }),
      advice,
      ...(fit ? fitLeadHtml(fit.file, lead) : []),
      note(origin),
      shown ? normalsNote(shown.file, rows) : "",
    ),
    part(
      VERDICTS,
      `${HOW_TO_READ_VERDICTS} The advice also allows for how many set-ups were tried.`,
      sectionHtml(candidateSection(result)),
      candidateFigures(result, style),
      ...[...againstSections(result), setUpSection(result, setUps)].map(sectionHtml),
    ),
    sitePart(sites),
    ...(fit ? estimateParts(fit, lead, style) : []),
    ...(shown && rows ? rowParts(rows, shown.file, style) : []),
    ...closingParts(result, result.background),
  ];
  return reportOf(describeComparison(result), result, parts, rows);
}

function regionsOf({ grouping = [] }: CoefficientFile): Region[] {
  return grouping.flatMap((one) => one.regions ?? []);
}

function rowParts({ diagnostics: rows, stations }: Rows, file: CoefficientFile, style: Style): Part[] {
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
      "Anomalies",
      "An anomaly is a measured value less the background's. Each plot shows what is left for one sensor to explain, so the cloud should lie along the line.",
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

function closingParts(result: Accounts, background: BackgroundIdentity, judged: readonly JudgedFile[] = []): Part[] {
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
