// The report of a fit or a validation: one self-contained HTML page, or its plots as files.
import type { Diagnostics } from "../../fit/plot-data/diagnostics.js";
import type { Stability } from "../../fit/plot-data/stability.js";
import type { Accounts, CompareResult, FitResult, JudgedFile, ValidationResult } from "../../fit/results.js";
import { type BackgroundIdentity, type CoefficientFile, describeBackground } from "../../models/coefficients/file.js";
import { type FittedModel, fittedModels } from "../../models/coefficients/fitted-model.js";
import type { Region } from "../../models/coefficients/regions.js";
import { listSome } from "../../support/errors.js";
import { count } from "../../support/words.js";
import { accountSections, cautionsOf, describeData, doubtTable, yearSections } from "../summaries/accounts.js";
import { adviceSections } from "../summaries/advice.js";

import { againstSections, candidateSection, describeComparison } from "../summaries/compare-summary.js";
import {
  coefficientSection,
  coefficientTable,
  gainSection,
  groupSections,
  statisticsSections,
} from "../summaries/fit-summary.js";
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
import { bullets, type Content, type Figure, page, paragraph, part, sectionHtml } from "./markup.js";
import { anomalyFigures, residualFigures, weatherFigures } from "./row-plots.js";
import { stationPicker } from "./stations/station-picker.js";
import { packStations, stationFigures } from "./stations/station-plots.js";
import type { StationsData } from "./stations/station-view.js";
import { type SvgFile, svgFiles } from "./svg-files.js";

const MAX_STATIONS_IN_FILES = 100;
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

function reportOf(title: string, { provenance }: Accounts, parts: readonly Content[][], rows?: Rows): Report {
  const body = parts.flat();
  const subject = `${title}. Stations: ${listSome(Object.keys(provenance.stationSpans), 3)}.`;
  return {
    page: () => page(title, subject, body),
    files(notify) {
      const figures = body.flat().filter((one) => typeof one !== "string");
      if (!rows) return svgFiles(figures, subject);
      const total = Math.max(rows.diagnostics.stations.length, rows.stations.stations.length);
      if (total > MAX_STATIONS_IN_FILES) {
        notify(`Of ${total} stations, the ${MAX_STATIONS_IN_FILES} with the most rows get plots of their own.`);
      }
      return svgFiles([...figures, ...stationFigures(rows.stations, rows.diagnostics, MAX_STATIONS_IN_FILES)], subject);
    },
  };
}

/** `diagnostics` is undefined when all of the input came as normals. */
export function fitReport(result: FitResult, stability: Stability, diagnostics: Diagnostics | undefined): Report {
  const style = { synthetic: result.provenance.synthetic };
  const rows = diagnostics && { diagnostics, stations: packStations(diagnostics, style) };
  const stamp = [result.id, result.version].filter(Boolean).join(" ");
  const parts = [
    warningPart(result),
    part(
      "The result",
      `${HOW_TO_READ_VERDICTS} A coefficient may differ from the published one without predicting better.`,
      ...verdictsOf(result),
      heldOutFigures(result, style),
      ...[coefficientSection(result, "mm"), gainSection(result)].map(sectionHtml),
    ),
    part(
      "How firm the coefficients are",
      "The true values should lie in the blue ellipse, and no one station should move them by much more than one standard error.",
      [...ellipseFigures(stability, result, style), ...influenceFigures(stability, style)],
      ...statisticsSections(result).map(sectionHtml),
    ),
    part(
      "Groups",
      `${HOW_TO_READ_GAINS} A coefficient whose bar misses the red line differs from the global one, as one in twenty does by chance. A group that differs is not thereby better.`,
      ...groupVerdictsOf(result, style),
      groupFigures(result, style),
      diagnostics ? groupMaps(diagnostics, fittedModels(result), regionsOf(result), style) : "",
      ...groupSections(result, "mm").map(sectionHtml),
    ),
    yearPart(result, yearFigures(stability, result, style)),
    cyclePart(fittedModels(result), result, style),
    diagnostics?.rows === result.rows.used
      ? []
      : [
          paragraph(
            `Normals hold no rows, so plots of rows show only the ${count(diagnostics?.rows ?? 0)} read in this run.`,
          ),
        ],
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

function verdictsOf(result: FitResult | ValidationResult): string[] {
  return [...verdictSections(result), ...adviceSections(result)].map(sectionHtml);
}

function groupVerdictsOf(result: FitResult | ValidationResult, style: Style): Content[] {
  return [gainFigures(result.comparisons ?? [], style), ...groupVerdictSections(result).map(sectionHtml)];
}

function yearPart(result: FitResult | ValidationResult, figures: Figure[]): Content[] {
  return part(
    "The years",
    "Each year is compared with the others at the stations that it shares with them. Its bias should be near zero, and its scatter near theirs.",
    ...yearSections(result).map(sectionHtml),
    figures,
  );
}

function cyclePart(models: readonly FittedModel[], file: CoefficientFile, style: Style): Content[] {
  return part(
    "The day and the year",
    "Each curve is what the model's waves add to its other terms, and not the whole cycle of the delay. A band that holds zero does not show that a wave is absent.",
    cycleFigures(models, file, style),
  );
}

function warningPart(accounts: Accounts): Content[] {
  const { doubts } = accounts;
  return part(
    "Warnings and doubts",
    "Read these first: each may change the result, and says what to check.",
    bullets(cautionsOf(accounts), "warnings"),
    doubts.length > 0 ? sectionHtml({ title: "Doubts", ...doubtTable(doubts) }) : "",
  );
}

export function validationReport(
  result: ValidationResult,
  file: CoefficientFile,
  models: readonly FittedModel[],
  diagnostics: Diagnostics,
): Report {
  const style = { synthetic: result.provenance.synthetic };
  const rows = { diagnostics, stations: packStations(diagnostics, style) };
  const coefficients = coefficientTable(file, "mm");
  const parts = [
    warningPart(result),
    part(
      "The result",
      `${HOW_TO_READ_VERDICTS} A model's own intervals hold where their coverage is near 95 %.`,
      ...verdictsOf(result),
      ...[...servedSections(result), ...errorSections(result)].map(sectionHtml),
      sectionHtml({ ...coefficients, title: `${coefficients.title}, under test` }),
      sectionHtml(errorModelSection(result)),
    ),
    part(
      "Groups",
      HOW_TO_READ_GAINS,
      ...groupVerdictsOf(result, style),
      groupMaps(diagnostics, models, regionsOf(file), style),
    ),
    yearPart(result, []),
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

export function compareReport(result: CompareResult): Report {
  const parts = [
    warningPart(result),
    part(
      "The result",
      `${HOW_TO_READ_VERDICTS} The advice also allows for how many set-ups were tried.`,
      ...[...adviceSections(result), candidateSection(result)].map(sectionHtml),
      candidateFigures(result, { synthetic: result.provenance.synthetic }),
      ...againstSections(result).map(sectionHtml),
    ),
    ...closingParts(result, result.background),
  ];
  return reportOf(describeComparison(result), result, parts);
}

function regionsOf({ grouping = [] }: CoefficientFile): Region[] {
  return grouping.flatMap((one) => one.regions ?? []);
}

function rowParts({ diagnostics: rows, stations }: Rows, file: CoefficientFile, style: Style): Content[][] {
  const binned = `All ${count(rows.rows)} rows are counted in bins; the outermost thousandth at each end lies beyond the axes.`;
  const charted = rows.records.filter((record) => record.rows > 0).length;
  return [
    part(
      "Stations",
      "The model's line should follow the reference, and the differences beneath should scatter about zero. Red dots are rows that screening dropped, and in a red band it left none. Drag across either chart, or give dates, to look closer.",
      file.grouping?.length ? paragraph("From here on, each prediction uses the coefficients of its group.") : "",
      charted < rows.stations.length
        ? paragraph(`Thinned to the ${charted} stations with the most rows, of ${count(rows.stations.length)}.`)
        : "",
      stationPicker(stations),
    ),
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

function closingParts(
  result: Accounts,
  background: BackgroundIdentity,
  judged: readonly JudgedFile[] = [],
): Content[][] {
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
