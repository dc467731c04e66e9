// The main table of each job, for `--table`.

import { gainPct } from "../../fit/evaluate/validation.js";
import type { CompareResult, FitResult, ValidationResult } from "../../fit/results.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { describeData } from "../text/accounts.js";
import { plainNumber } from "../text/coefficients.js";
import { centimetres, fixed } from "../text/section.js";
import { AVERAGES, describeValidation } from "../text/validation-summary.js";
import { describeAverage } from "../text/verdict.js";
import type { DataColumn, DataTable } from "./data-table.js";

const text = (key: string): DataColumn => ({ key, heading: key });
const whole = (key: string, heading = key): DataColumn => ({ key, heading, show: String });
const length = (key: string, heading: string): DataColumn => ({ key, heading: `${heading} (cm)`, show: centimetres });
const percent = (key: string, heading: string): DataColumn => ({
  key,
  heading: `${heading} (%)`,
  show: (value) => fixed(value, 1),
});
const precise = (key: string, heading: string): DataColumn => ({ key, heading, show: (value) => plainNumber(value) });

const ERRORS = [
  length("mean_absolute_difference_m", "mean abs. difference"),
  length("rms_m", "RMS"),
  length("bias_m", "bias"),
];

export function coefficientsTable(result: FitResult): DataTable {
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
      ]);
    }),
  );
  return {
    title: `Coefficients fitted to ${describeData(result, result.background)}`,
    columns: [
      ...["model", "group", "parameter", "unit"].map(text),
      precise("value", "value"),
      precise("standard_error", "standard error"),
      precise("low_95", "95 % from"),
      precise("high_95", "95 % to"),
      whole("rows"),
    ],
    rows,
  };
}

export function errorsTable(result: ValidationResult): DataTable {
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
      ...["group", "average", "approach"].map(text),
      whole("sites"),
      whole("rows"),
      ...ERRORS,
      { key: "correlation", heading: "correlation", show: (value) => fixed(value, 2) },
      percent("gain_pct", "gain"),
      { key: "coverage_95", heading: "coverage (%)", show: (share) => fixed(share, 1, 100) },
    ],
    rows,
  };
}

export function candidatesTable(result: CompareResult): DataTable {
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
  ]);
  const failed = result.failed.map(({ name, reason }) => [
    name,
    ...new Array<null>(7).fill(null),
    `not fitted: ${reason}`,
  ]);
  return {
    title: `Held-out errors and gains over the published values, ${describeAverage(result.recommendation)}, on ${describeData(result, result.background)}`,
    columns: [
      text("name"),
      whole("parameters"),
      ...ERRORS,
      percent("gain_pct", "gain"),
      percent("gain_pct_low_95", "95 % from"),
      percent("gain_pct_high_95", "95 % to"),
      text("verdict"),
      whole("sites"),
      whole("sites_better", "sites better"),
    ],
    rows: [...ranked, ...failed],
  };
}
