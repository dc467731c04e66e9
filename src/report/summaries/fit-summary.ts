import type { FitResult } from "../../fit/results.js";
import { globalNameOf } from "../../fit/verdict/candidate.js";
import type {
  ClusterUnit,
  CoefficientFile,
  Coefficients,
  Estimate,
  ModelEntry,
} from "../../models/coefficients/file.js";
import { fittedModels, withModels } from "../../models/coefficients/fitted-model.js";
import { isExtra, nameOfExtra } from "../../models/corrections/conditions.js";
import { listSome } from "../../support/errors.js";
import { count } from "../../support/words.js";
import type { Lengths } from "../tables/numbers.js";
import { decimalsFor, fixed, plainNumber, shownUnit, withUnit } from "../tables/numbers.js";
import { renderSections } from "../tables/plain-text.js";
import type { Cell, Section } from "../tables/section.js";
import { fixedColumn, numberColumn, textColumn, textColumns } from "../tables/section.js";
import { describeData, METRIC_COLUMNS, metricCells, openingSections } from "./accounts.js";
import { adviceSections } from "./advice.js";
import { servingGroupSection } from "./groups.js";
import { verdictSections } from "./verdict.js";

/**
 * What to check comes first, and the coefficients stand last, above the advice. Of the models with groups, only the one
 * that serves is shown.
 */
export function fitSummary(result: FitResult): string {
  const { models, serves = [], recommendation } = result;
  const names = [...serves.flatMap(({ source, model }) => (source === "fit" ? model : [])), recommendation?.model];
  const serving = names.find((name) => name !== undefined && name in models) ?? Object.keys(models)[0];
  const plain = Object.keys(models).filter((name) => !models[name].groups);
  const shown = [...new Set([...plain, serving])];
  // The errors on the fitted rows are those of global values, so groups need them only for want of a verdict.
  const withErrors = recommendation?.lacks ? shown : plain;
  return renderSections([
    ...openingSections(`Fit to ${describeData(result, result.background)}`, result),
    ...(withErrors.length > 0 ? [gainSection(withModels(result, withErrors))] : []),
    ...verdictSections(result, [...shown, recommendation?.model ?? serving]),
    ...(plain.length > 0 ? [coefficientSection(withModels(result, plain), "m")] : []),
    ...(plain.includes(serving)
      ? []
      : [servingGroupSection(result, serving, estimationNotes(withModels(result, [serving])))]),
    ...adviceSections(result),
  ]);
}

/** Each model's global values, to the digits that their errors support. */
export function coefficientTable(file: CoefficientFile, lengths: Lengths): Section {
  const rows = fittedModels(file).flatMap(({ correction: { name, published }, global, groups }): Cell[][] => [
    [groups ? globalNameOf(name) : name, "", "", "", ""],
    ...global.parameters.map((parameter, j) => {
      const { scale, unit } = shownUnit(global.units[j], lengths);
      const error = global.standardErrors?.[j];
      if (isFixed(global, j))
        return [
          `  ${withUnit(parameter, unit)}`,
          plainNumber(global.values[j], scale),
          "fixed",
          "",
          plainNumber(published?.[j], scale),
        ];
      const show = (value: number | undefined): string =>
        error === undefined ? plainNumber(value, scale) : fixed(value, decimalsFor(scale * error), scale);
      return [
        `  ${withUnit(parameter, unit)}`,
        ...[global.values[j], error].map((value) => ({ value, text: show(value) })),
        global.confidence95?.[j].map(show).join(" to "),
        { value: published?.[j], text: plainNumber(published?.[j], scale) },
      ];
    }),
  ]);
  const title = file.grouping?.length ? "Coefficients of the global fit, without the groups" : "Coefficients";
  const headings = ["value", "std. error", "95 % interval", "published"];
  return { title, columns: [textColumn(), ...headings.map((heading) => numberColumn(heading))], rows };
}

function isFixed({ parameters, fixed }: Coefficients & Pick<Estimate, "fixed">, j: number): boolean {
  return fixed?.includes(parameters[j]) ?? false;
}

const pValueText = (p: number | null | undefined): string =>
  p !== null && Number(p) < 0.001 ? "< 0.001" : fixed(p, 3);

/** For the page: each parameter's p-value and its correlations with the others, and the sites of most influence. */
export function statisticsSections({ models }: FitResult): Section[] {
  return Object.entries(models).flatMap(([model, { global, influence = [] }]): Section[] => [
    {
      title: `The p-values of ${model} against zero, and its correlation matrix`,
      columns: [
        textColumn(),
        numberColumn("p-value", pValueText),
        ...global.parameters.map((name) => fixedColumn(name, 2)),
      ],
      rows: global.parameters.map((name, j) => [name, global.pValues?.[j], ...global.parameterCorrelation[j]]),
    },
    ...(influence.length > 0
      ? [
          {
            title: `How far the predictions of ${model} move without each site`,
            columns: [...textColumns("site", "group"), fixedColumn("mm RMS", 2)],
            rows: influence.map(({ stations, group, effectMm }) => [stations.join("+"), group, effectMm]),
            isFolded: true,
          },
        ]
      : []),
  ]);
}

export function coefficientSection(result: FitResult, lengths: Lengths): Section {
  const estimates = Object.values(result.models).map(({ global }) => global);
  return {
    ...coefficientTable(result, lengths),
    notes: [...estimationNotes(result), ...formalErrorNotes(estimates), ...estimates.flatMap(correlationNotes)],
  };
}

/** How the values and their errors came about. */
function estimationNotes(result: FitResult): string[] {
  const entries = Object.entries(result.models);
  const { sigma, station, site, huber } = result.weighting;
  const weights = [
    sigma && "by sigma_m",
    station && "equal for each station",
    site && "equal for each site",
    huber && "Huber's",
  ].filter(Boolean);
  return [
    ...(weights.length > 0 ? [`Weights: ${weights.join("; ")}.`] : []),
    ...extraNotes(result),
    ...entries.flatMap(([model, { global }]) => notesOn(model, global)),
    ...covarianceNotes(entries),
  ];
}

function correlationNotes({ parameters, parameterCorrelation, fixed: held }: Estimate): string[] {
  return parameters.length === 2 && !held
    ? [`Correlation of ${parameters.join(" and ")}: ${fixed(parameterCorrelation[0][1], 2)}.`]
    : [];
}

/** A wrong unit shows here at a glance. */
function extraNotes({ training }: FitResult): string[] {
  return Object.entries(training?.ranges ?? {}).flatMap(([key, range]) =>
    isExtra(key) && range ? [`The extra ${nameOfExtra(key)} ranges from ${range[0]} to ${range[1]}.`] : [],
  );
}

export function gainSection({ models, grouping, uncorrected: { metrics: before } }: FitResult): Section {
  return {
    title: grouping?.length
      ? "Errors of the global fit on the fitted rows, pooled, in cm, and its gain"
      : "Errors on the fitted rows, pooled, in cm, and the gain over the background",
    columns: [textColumn(), ...METRIC_COLUMNS],
    rows: [
      ["background", ...metricCells(before, before)],
      ...Object.entries(models).map(([model, { global, groups }]) => [
        groups ? globalNameOf(model) : model,
        ...metricCells(global.metrics, before),
      ]),
    ],
  };
}

function describeCovariance({ covarianceKind, clusterBy, clusters }: Estimate): string {
  return clusterBy === null || clusters === null
    ? covarianceKind
    : `${covarianceKind} over ${countClusters(clusters, clusterBy)}`;
}

function countClusters(clusters: number, unit: ClusterUnit): string {
  return `${count(clusters, unit)}${unit === "block" ? " of time" : ""}`;
}

const WHY_CLUSTERS: Partial<Record<ClusterUnit, string>> = {
  site: "since sites differ",
  area: "since neighbouring sites are alike",
  block: "since weather persists",
};

/** Which clusters the errors rest on, and why. */
function explainCovariance(estimate: Estimate): string {
  const { clusterBy, clusteringsTried } = estimate;
  if (estimate.covarianceKind === "posterior") {
    return `the posterior's; ${estimate.stations === 1 ? "they hold for this site only" : "these values mix all the stations"}`;
  }
  if (!clusterBy || !clusteringsTried) return describeCovariance(estimate);
  const others = clusteringsTried.filter((tried) => tried.clusterBy !== clusterBy);
  const rest = others.map((tried) => countClusters(tried.clusters, tried.clusterBy)).join(" or ");
  const why = rest ? `, and this is more cautious than ${rest}` : `, and the rows allow no other clusters`;
  const borrowed = estimate.parameters.flatMap((parameter, j) => {
    const own = others.find((tried) => tried.clusterBy === estimate.clusterByParameter?.[j]);
    return own ? [`${countClusters(own.clusters, own.clusterBy)} for ${parameter}`] : [];
  });
  const reach = estimate.stations === 1 ? "; they hold for this site only" : "";
  if (borrowed.length > 0)
    return `${describeCovariance(estimate)}, but over ${borrowed.join(" and ")}, so that each interval is the most cautious${reach}`;
  return `${describeCovariance(estimate)}, ${WHY_CLUSTERS[clusterBy]}${why}${reach}`;
}

function covarianceNotes(entries: readonly [string, ModelEntry<Estimate>][]): string[] {
  const texts = entries.map(([, { global }]) => explainCovariance(global));
  if (new Set(texts).size === 1) return [`Standard errors: ${texts[0]}.`];
  return entries.map(([model], m) => `Standard errors of ${model}: ${texts[m]}.`);
}

function formalErrorNotes(estimates: readonly Estimate[]): string[] {
  const ratios = estimates
    .filter(({ clusterBy }) => clusterBy !== null)
    .flatMap(({ standardErrors, formalErrors }) => standardErrors.map((error, j) => error / formalErrors[j]))
    .filter(Number.isFinite);
  if (ratios.length === 0) return [];
  const ends = new Set([Math.min(...ratios), Math.max(...ratios)].map((ratio) => fixed(ratio, decimalsFor(ratio))));
  return [`The clustered errors are ${[...ends].join(" to ")} times the formal errors.`];
}

function notesOn(model: string, estimate: Estimate): string[] {
  const { parameters, iterations, stopReason, varianceFactor, withoutPrior } = estimate;
  const own = withoutPrior && parameters.map((name, j) => `${name} = ${plainNumber(withoutPrior.values[j])}`);
  return [
    ...(varianceFactor === undefined
      ? []
      : [
          `${model}: the variance factor is ${plainNumber(varianceFactor)}, so the rows scatter ${fixed(Math.sqrt(varianceFactor), 1)} times as much as sigma_m says. The errors allow for that.`,
        ]),
    ...(own ? [`${model}: without the prior, the rows give ${listSome(own, 4)}.`] : []),
    ...(stopReason ? [`${model}: ${count(iterations ?? 0, "iteration")}, ${stopReason}.`] : []),
  ];
}
