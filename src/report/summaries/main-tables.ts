// The main table of each job, for `--table`.

import { gainPct } from "../../fit/evaluate/validation.js";
import type { CompareResult, FitResult, ValidationResult } from "../../fit/results.js";
import { PUBLISHED } from "../../fit/verdict/candidate.js";
import type { Gain } from "../../fit/verdict/trial.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { isCustom } from "../../models/corrections/index.js";
import { isObject } from "../../support/shape.js";
import { count } from "../../support/words.js";
import type { MainTable } from "../tables/file-formats.js";
import { decimalsFor, fixed, plainNumber, withUnit } from "../tables/numbers.js";
import type { Cell, Column, WordedNumber } from "../tables/section.js";
import { centimetreColumn, fixedColumn, numberColumn, textColumn, textColumns } from "../tables/section.js";
import { describeData } from "./accounts.js";
import { gainWords, intervalWords, verdictWords } from "./gains.js";
import { AVERAGES, describeValidation } from "./validation-summary.js";
import { describeAverage } from "./verdict.js";

const keyed = (key: string, column: Column): Column => ({ ...column, key });

const ERRORS = [
  keyed("mean_absolute_difference_m", centimetreColumn("mean abs. difference (cm)")),
  keyed("rms_m", centimetreColumn("RMS (cm)")),
  keyed("bias_m", centimetreColumn("bias (cm)")),
];

const [LEAST_P_VALUE, P_DECIMALS] = [0.001, 3];

const describeTerms = (terms: readonly string[]): string => `the terms ${terms.join(", ")}`;

type Models = Pick<CoefficientFile, "models">;

/** "custom" tells a paper's reader nothing, so such a model goes by its terms. */
function customTermsOf(model: string, { models }: Models): readonly string[] | undefined {
  return isCustom(model) ? models[model]?.terms : undefined;
}

function paperName(model: string, file: Models): string {
  return customTermsOf(model, file)?.join(", ") ?? model;
}

function notesOnTerms(file: Models): string[] {
  return Object.keys(file.models).flatMap((name) => {
    const terms = customTermsOf(name, file);
    return terms ? `The model ${name} has ${describeTerms(terms)}.` : [];
  });
}

/** Each parameter of each group, with its numbers rounded by its error. */
function parametersOf({ global, groups = {} }: FitResult["models"][string]) {
  return [[GLOBAL, global] as const, ...Object.entries(groups)].flatMap(([group, estimate]) =>
    estimate.parameters.map((name, j) => {
      const error = estimate.standardErrors[j];
      const rounded = (value: number): WordedNumber => ({
        value,
        text: error > 0 ? fixed(value, decimalsFor(error)) : plainNumber(value),
      });
      const isFixed = estimate.fixed?.includes(name);
      const [low, high] = estimate.confidence95[j].map(rounded);
      return {
        ...{ group, name, low, high, isFixed, isFirst: j === 0, unit: estimate.units[j], rows: estimate.n },
        value: rounded(estimate.values[j]),
        error: rounded(error),
        freedom: isFixed ? null : (estimate.effectiveDegreesOfFreedom?.[j] ?? estimate.degreesOfFreedom),
        pValue: estimate.pValues?.[j],
      };
    }),
  );
}

export function coefficientsTable(result: FitResult): MainTable {
  const models = Object.entries(result.models).map(([model, entry]) => ({ model, parameters: parametersOf(entry) }));
  const title = `Coefficients fitted to ${describeData(result, result.background)}`;
  const ifGrouped = <T>(item: T): T[] => (result.grouping?.length ? [item] : []);
  return {
    title,
    columns: [
      ...textColumns("model", "group", "parameter", "unit"),
      numberColumn("value"),
      keyed("standard_error", numberColumn("standard error")),
      keyed("low_95", numberColumn("95 % from")),
      keyed("high_95", numberColumn("95 % to")),
      numberColumn("rows"),
      keyed("degrees_of_freedom", numberColumn("degrees of freedom")),
      keyed(
        "p_value",
        numberColumn("p-value", (p) => String(Number(p.toPrecision(2)))),
      ),
    ],
    rows: models.flatMap(({ model, parameters }) =>
      parameters.map(({ group, name, unit, value, error, low, high, rows, freedom, pValue }) => [
        ...[model, group, name, unit],
        ...[value, error, low, high, rows, freedom, pValue],
      ]),
    ),
    notes: notesOnTerms(result),
    narrow: {
      title,
      columns: [
        ...ifGrouped(textColumn("group")),
        textColumn("parameter"),
        ...["value", "std. error", "95 % interval", "d.f."].map((heading) => numberColumn(heading)),
        numberColumn("p", (p) => (p < LEAST_P_VALUE ? `<${LEAST_P_VALUE}` : fixed(p, P_DECIMALS))),
      ],
      rows: models.flatMap(({ model, parameters }) => [
        [`Model ${paperName(model, result)}`],
        ...parameters.map(({ group, name, unit, value, error, low, high, freedom, pValue, isFirst, isFixed }) => [
          ...ifGrouped(isFirst ? group : ""),
          withUnit(name, unit),
          ...[value, ...(isFixed ? ["fixed", ""] : [error, `${low.text} to ${high.text}`]), freedom, pValue],
        ]),
      ]),
    },
  };
}

export function errorsTable(result: ValidationResult, file: CoefficientFile): MainTable {
  const groups = [["all", result] as const, ...Object.entries(result.groups ?? {})];
  const blocks = groups.flatMap(([group, { approaches }]) =>
    AVERAGES.map(({ name: average, of }) => ({
      group,
      average,
      lines: Object.entries(approaches).map(([name, pooled]) => {
        const { n, meanAbsoluteDifferenceM, rmsM, biasM, correlation, coverage95 } = of(pooled);
        const gain = gainPct(of(approaches.background), of(pooled));
        const metrics = [meanAbsoluteDifferenceM, rmsM, biasM, correlation, gain, coverage95];
        return { name, sites: pooled.perSite?.sites, n, metrics };
      }),
    })),
  );
  const title = describeValidation(result);
  return {
    title,
    columns: [
      ...textColumns("group", "average", "approach"),
      numberColumn("sites"),
      numberColumn("rows"),
      ...ERRORS,
      fixedColumn("correlation", 2),
      keyed("gain_pct", fixedColumn("gain (%)", 1)),
      keyed("coverage_95", fixedColumn("coverage (%)", 1, 100)),
    ],
    rows: blocks.flatMap(({ group, average, lines }) =>
      lines.map(({ name, sites, n, metrics }) => [group, average, name, sites, n, ...metrics]),
    ),
    notes: notesOnTerms(file),
    narrow: {
      title,
      columns: [
        textColumn("approach"),
        ...["mean abs.", "RMS", "bias"].map(centimetreColumn),
        ...[fixedColumn("correl.", 2), fixedColumn("gain", 1), fixedColumn("coverage", 1, 100)],
      ],
      rows: blocks.flatMap(({ group, average, lines }) => [
        [`${group}, ${average} (${count(lines[0].n, "row")})`],
        ...lines.map(({ name, metrics }) => [paperName(name, file), ...metrics]),
      ]),
      notes: ["Differences are in cm. The gain over the background and the coverage are in %."],
    },
  };
}

/** What each set-up with terms of its own fits, as the result records it. */
function notesOnSetUps({ provenance: { options } }: CompareResult): string[] {
  return Object.entries(isObject(options.candidates) ? options.candidates : {}).flatMap(([name, setUp]) => {
    const terms = isObject(setUp) && Array.isArray(setUp.terms) && setUp.terms.join().split(",");
    return terms ? `The set-up ${name} has ${describeTerms(terms)}.` : [];
  });
}

function narrowCandidates(result: CompareResult): Pick<MainTable, "columns" | "rows"> {
  const { candidates } = result;
  const isRms = Number.isNaN(candidates[0].meanAbsoluteDifferenceM);
  const rowOf = (one: (typeof candidates)[number], gain: Omit<Gain, "sites">, isBase: boolean): Cell[] => {
    const cells = [gainWords(gain), intervalWords(gain), verdictWords(gain), `${gain.sitesBetter}/${one.sites}`];
    return [
      ...[one.name, one.parameters, isRms ? one.rmsM : one.meanAbsoluteDifferenceM],
      ...cells.map((cell) => (isBase ? null : cell)),
    ];
  };
  const { against } = candidates[0];
  return {
    columns: [
      ...[textColumn("name"), numberColumn("params"), centimetreColumn(isRms ? "RMS" : "mean abs.")],
      ...[numberColumn("gain"), numberColumn("95 % interval"), textColumn("verdict"), numberColumn("sites won")],
    ],
    rows: [
      ...candidates.map((one) => rowOf(one, one, one.name === PUBLISHED)),
      ...(against ? [[`Gain over ${against.name}`]] : []),
      ...candidates.flatMap((one) => (one.against ? [rowOf(one, one.against, one.name === one.against.name)] : [])),
    ],
  };
}

export function candidatesTable(result: CompareResult): MainTable {
  const ranked = result.candidates.map((one) => [
    one.name,
    one.parameters,
    one.meanAbsoluteDifferenceM,
    one.rmsM,
    one.biasM,
    one.gainPct,
    ...(one.gainPct95 ?? [null, null]),
    one.verdict,
    one.sites,
    one.sitesBetter,
    ...(one.against
      ? [one.against.name, one.against.gainPct, ...(one.against.gainPct95 ?? [null, null]), one.against.verdict]
      : []),
  ]);
  const failed = result.failed.map(({ name, reason }) => [
    name,
    ...new Array<null>(7).fill(null),
    `not fitted: ${reason}`,
  ]);
  const title = `Held-out errors and gains over the published values, ${describeAverage(result.recommendation)}, on ${describeData(result, result.background)}`;
  const notes = notesOnSetUps(result);
  return {
    title,
    columns: [
      textColumn("name"),
      numberColumn("parameters"),
      ...ERRORS,
      keyed("gain_pct", fixedColumn("gain (%)", 1)),
      keyed("gain_pct_low_95", fixedColumn("95 % from (%)", 1)),
      keyed("gain_pct_high_95", fixedColumn("95 % to (%)", 1)),
      textColumn("verdict"),
      numberColumn("sites"),
      keyed("sites_better", numberColumn("sites better")),
      ...(result.candidates[0]?.against
        ? [
            textColumn("against"),
            keyed("against_gain_pct", fixedColumn("gain over it (%)", 1)),
            keyed("against_gain_pct_low_95", fixedColumn("95 % from (%)", 1)),
            keyed("against_gain_pct_high_95", fixedColumn("95 % to (%)", 1)),
            keyed("against_verdict", textColumn("verdict")),
          ]
        : []),
    ],
    rows: [...ranked, ...failed],
    notes,
    narrow: {
      title,
      ...narrowCandidates(result),
      notes: [
        "Differences are in cm, and gains in %.",
        ...notes,
        ...result.failed.map(({ name, reason }) => `The set-up ${name} was not fitted: ${reason}.`),
      ],
    },
  };
}
