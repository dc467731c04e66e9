// The report of a fit, a validation or a comparison: one self-contained HTML page, or its plots as files.
import type { Diagnostics } from "../../fit/plot-data/diagnostics.js";
import type { Stability } from "../../fit/plot-data/stability.js";
import type { Accounts, CompareResult, FitResult, PublishedFile, ValidationResult } from "../../fit/results.js";
import type { SiteGains } from "../../fit/verdict/site-gains.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { type FittedModel, fittedModels, withModels } from "../../models/coefficients/fitted-model.js";
import { listSome } from "../../support/errors.js";
import { count } from "../../support/words.js";
import { describeData } from "../summaries/accounts.js";
import { adviceSections } from "../summaries/advice.js";
import { againstSections, candidateSection, describeComparison, setUpSection } from "../summaries/compare-summary.js";
import { coefficientSection, coefficientTable } from "../summaries/fit-summary.js";
import {
  describeValidation,
  errorModelSection,
  errorSections,
  servedSections,
  stationSection,
} from "../summaries/validation-summary.js";
import { verdictSections } from "../summaries/verdict.js";
import type { Style } from "./draw.js";
import { heldOutFigures } from "./fit-plots.js";
import { candidateFigures } from "./group-plots.js";
import { groupMaps } from "./map-plots.js";
import { note, sectionHtml } from "./markup.js";
import { type Part, page, part } from "./page/page.js";
import {
  closingParts,
  cyclePart,
  estimateParts,
  groupVerdictsOf,
  HOW_TO_READ_GAINS,
  type Rows,
  regionsOf,
  rowParts,
  type ShownFit,
  sitePart,
  warningPart,
  yearPart,
} from "./page/parts.js";
import { isFitAdvised, type Lead, leadHtml, leadOf, resultPart, servingLeadOf } from "./page/result-part.js";
import { packStations, stationFigures } from "./stations/station-plots.js";
import { type SvgFile, svgFiles } from "./svg-files.js";

const MAX_STATIONS_IN_FILES = 100;
const VERDICTS = "The verdicts";
const HOW_TO_READ_VERDICTS =
  "A gain counts only where its 95 % interval lies above zero; one whose interval holds zero, or that is under 0.5 %, is a tie. The background is the climate model without any measured weather.";

export interface Report {
  page(): string;
  /** Each plot as an SVG file. `notify` hears of stations that get none. */
  files(notify: (message: string) => void): SvgFile[];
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
  sites: SiteGains,
): Report {
  const style = { synthetic: result.provenance.synthetic };
  const rows = rowsOf(diagnostics, style);
  const stamp = [result.id, result.version].filter(Boolean).join(" ");
  const lead = servingLeadOf(result, result.recommendation);
  const parts = [
    warningPart(result),
    resultPart(adviceSections(result), result.recommendation, ...fitLeadHtml(result, lead), normalsNote(result, rows)),
    part(VERDICTS, HOW_TO_READ_VERDICTS, ...verdictSections(result).map(sectionHtml), heldOutFigures(result, style)),
    sitePart(sites),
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

function fitLeadHtml(file: FitResult, lead: Lead | undefined): string[] {
  if (!lead) return [];
  const own = withModels(file, [lead.model.correction.name]);
  return leadHtml(lead, coefficientSection(own, "mm"), file.comparisons);
}

function normalsNote(file: Accounts, rows: Rows | undefined): string {
  const read = rows?.diagnostics.rows ?? 0;
  return read === file.rows.used
    ? ""
    : note(`Normals hold no rows, so plots of rows show only the ${count(read)} read in this run.`);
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
  const own = withModels(advised, advice && isFitAdvised(advice) ? [advice.model] : []);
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
