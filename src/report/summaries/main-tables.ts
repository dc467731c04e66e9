// The main table of each job, for `--table`.

import { gainPct } from "../../fit/evaluate/validation.js";
import type { CompareResult, FitResult, ValidationResult } from "../../fit/results.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { plainNumber } from "../tables/numbers.js";
import type { Column, Section } from "../tables/section.js";
import { centimetreColumn, fixedColumn, numberColumn, textColumn, textColumns } from "../tables/section.js";
import { describeData } from "./accounts.js";
import { AVERAGES, describeValidation } from "./validation-summary.js";
import { describeAverage } from "./verdict.js";

const keyed = (key: string, column: Column): Column => ({ ...column, key });

const ERRORS = [
  keyed("mean_absolute_difference_m", centimetreColumn("mean abs. difference (cm)")),
  keyed("rms_m", centimetreColumn("RMS (cm)")),
  keyed("bias_m", centimetreColumn("bias (cm)")),
];

export function coefficientsTable(result: FitResult): Section {
  const rows = Object.entries(result.models).flatMap(([model, { global, groups = {} }]) =>
    [[GLOBAL, global] as const, ...Object.entries(groups)].flatMap(([group, estimate]) => {
      const { parameters, units, values, standardErrors, confidence95, n } = estimate;
      return parameters.map((name, j) => [
        model,
        group,
        name,
        units[j],
        values[j],
        standardErrors[j],
        ...confidence95[j],
        n,
        estimate.fixed?.includes(name) ? null : (estimate.effectiveDegreesOfFreedom?.[j] ?? estimate.degreesOfFreedom),
        estimate.pValues?.[j],
      ]);
    }),
  );
  return {
    title: `Coefficients fitted to ${describeData(result, result.background)}`,
    columns: [
      ...textColumns("model", "group", "parameter", "unit"),
      numberColumn("value", plainNumber),
      keyed("standard_error", numberColumn("standard error", plainNumber)),
      keyed("low_95", numberColumn("95 % from", plainNumber)),
      keyed("high_95", numberColumn("95 % to", plainNumber)),
      numberColumn("rows"),
      keyed("degrees_of_freedom", numberColumn("degrees of freedom")),
      keyed(
        "p_value",
        numberColumn("p-value", (p) => String(Number(p.toPrecision(2)))),
      ),
    ],
    rows,
  };
}

export function errorsTable(result: ValidationResult): Section {
  const groups = [["all", result] as const, ...Object.entries(result.groups ?? {})];
  const rows = groups.flatMap(([group, { approaches }]) =>
    AVERAGES.flatMap(({ name: average, of }) =>
      Object.entries(approaches).map(([name, pooled]) => {
        const { n, meanAbsoluteDifferenceM, rmsM, biasM, correlation, coverage95 } = of(pooled);
        const gain = gainPct(of(approaches.background), of(pooled));
        return [
          group,
          average,
          name,
          pooled.perSite?.sites,
          n,
          meanAbsoluteDifferenceM,
          rmsM,
          biasM,
          correlation,
          gain,
          coverage95,
        ];
      }),
    ),
  );
  return {
    title: describeValidation(result),
    columns: [
      ...textColumns("group", "average", "approach"),
      numberColumn("sites"),
      numberColumn("rows"),
      ...ERRORS,
      fixedColumn("correlation", 2),
      keyed("gain_pct", fixedColumn("gain (%)", 1)),
      keyed("coverage_95", fixedColumn("coverage (%)", 1, 100)),
    ],
    rows,
  };
}

export function candidatesTable(result: CompareResult): Section {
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
  return {
    title: `Held-out errors and gains over the published values, ${describeAverage(result.recommendation)}, on ${describeData(result, result.background)}`,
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
  };
}
