// The self-contained HTML page of a fit or a validation.
import type { Diagnostics } from "../../fit/plot-data/diagnostics.js";
import type { Stability } from "../../fit/plot-data/stability.js";
import type { Accounts, FitResult, ValidationResult } from "../../fit/results.js";
import { type BackgroundIdentity, type CoefficientFile, describeBackground } from "../../models/coefficients/file.js";
import { count } from "../../support/words.js";
import { accountSections, cautionsOf, describeData, doubtTable } from "../text/accounts.js";
import { coefficientTable } from "../text/coefficients.js";
import { coefficientSection, gainSections, groupSections, rankingSections } from "../text/fit-summary.js";
import { describeValidation, errorModelSection, overallSection, stationSection } from "../text/validation-summary.js";
import type { Style } from "./draw.js";
import { ellipseFigures, groupFigures, influenceFigures, rankingFigures } from "./fit-plots.js";
import { mapFigure } from "./map.js";
import { bullets, gallery, page, paragraph, part, sectionHtml } from "./markup.js";
import { anomalyFigures, residualFigures } from "./row-plots.js";
import { stationPicker } from "./station-plots.js";

/** `rows` is undefined when all of the input came as normals. */
export function fitReport(result: FitResult, stability: Stability, rows: Diagnostics | undefined): string {
  const style = { synthetic: result.provenance.synthetic };
  const stamp = [result.id, result.version].filter(Boolean).join(" ");
  return page(`${stamp ? `${stamp}: fit` : "Fit"} to ${describeData(result, result.background)}`, [
    warningPart(result),
    part(
      "The result",
      "A coefficient differs from the published one if that lies outside its interval. The background is the climate model without any measured weather.",
      ...[coefficientSection(result, "mm"), ...gainSections(result)].map(sectionHtml),
    ),
    part(
      "Cross-validation",
      "Each error is on rows that its fit did not see, so the shortest bar is the approach to use, unless a simpler one ties with it.",
      gallery(rankingFigures(result, style)),
      ...rankingSections(result).map(sectionHtml),
    ),
    part(
      "How firm the coefficients are",
      "The true values should lie in the blue ellipse, and no one station should move them by much more than one standard error.",
      gallery([...ellipseFigures(stability, result, style), ...influenceFigures(stability, style)]),
    ),
    part(
      "Groups",
      "A group differs from the whole where its bar misses the red line, which happens by chance to one in twenty.",
      gallery(groupFigures(result, style)),
      ...groupSections(result, "mm").map(sectionHtml),
    ),
    rows?.rows === result.rows.used
      ? ""
      : paragraph(`Normals hold no rows, so plots of rows show only the ${count(rows?.rows ?? 0)} read in this run.`),
    ...(rows ? rowParts(rows, result, result.background, style) : []),
    ...closingParts(result, result.background),
  ]);
}

function warningPart(accounts: Accounts): string {
  const { doubts } = accounts;
  return part(
    "Warnings and doubts",
    "Read these first: each may change the result, and says what to check.",
    bullets(cautionsOf(accounts), "warnings"),
    doubts.length > 0 ? sectionHtml({ title: "Doubts", ...doubtTable(doubts) }) : "",
  );
}

export function validationReport(result: ValidationResult, file: CoefficientFile, rows: Diagnostics): string {
  const style = { synthetic: result.provenance.synthetic };
  return page(describeValidation(result), [
    warningPart(result),
    part(
      "The result",
      "A model helps where its gain is above zero, and its intervals hold where the coverage is near 95 %.",
      sectionHtml(overallSection(result)),
      sectionHtml({ ...coefficientTable(file, "mm"), title: "Coefficients under test" }),
      sectionHtml(errorModelSection(result)),
    ),
    ...rowParts(rows, file, result.background, style),
    part(
      "Each station",
      "A negative gain marks a station where the background alone is better.",
      sectionHtml(stationSection(result)),
    ),
    ...closingParts(result, result.background),
  ]);
}

function rowParts(
  rows: Diagnostics,
  { grouping = [] }: CoefficientFile,
  background: BackgroundIdentity,
  style: Style,
): string[] {
  const binned = `All ${count(rows.rows)} rows are counted in bins; the outermost thousandth at each end lies beyond the axes.`;
  const name = background.model === "table" ? "background" : describeBackground({ ...background, resolutionDeg: null });
  const regions = grouping.flatMap((one) => one.regions ?? []);
  return [
    part(
      "Stations",
      "The model's line should follow the reference, and the differences beneath should scatter about zero. Drag across the plot, or give dates, to look closer.",
      stationPicker(rows, name, style),
    ),
    part(
      "Map",
      "Blue stations gain from the model and orange ones lose; a region of one colour may deserve coefficients of its own.",
      mapFigure(rows, regions, style),
    ),
    part(
      "Anomalies",
      "An anomaly is a measured value less the background's. Each plot shows what is left for one sensor to explain, so the cloud should lie along the line.",
      rows.anomalies.length > 0 ? gallery(anomalyFigures(rows, style)) + paragraph(binned) : "",
    ),
    part(
      `Residuals of ${rows.model}`,
      "What the model leaves should centre on zero in every month, and nineteen rows in twenty should lie within the band.",
      gallery(residualFigures(rows, style)),
      paragraph(binned),
    ),
  ];
}

function closingParts(result: Accounts, background: BackgroundIdentity): string[] {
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
      sectionHtml({ title: "Inputs", headings: ["<file", "<format", "<SHA-256"], rows: files }),
      bullets([
        ...credits,
        "Published values: Landskron, Möller, Hofmeister, Böhm and Weber (2016), IGS Workshop, Sydney.",
        "Land: Natural Earth, through world-atlas.",
      ]),
    ),
  ];
}
