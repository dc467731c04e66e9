// The user's own columns: which a job asks for, and what must hold of them.

import { TriangularFactor } from "../../fit/algebra/triangular-factor.js";
import type { Months } from "../../fit/blocks/station-months.js";
import type { OwnColumns } from "../../io/table/columns/own-columns.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { correctionsOf } from "../../models/coefficients/fitted-model.js";
import type { Grouping } from "../../models/coefficients/grouping.js";
import { labelColumnsOf } from "../../models/coefficients/grouping.js";
import { type Extra, nameOfExtra } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { extrasOf } from "../../models/corrections/correction.js";
import { FACTOR_WORDS, spellingsOfFactor } from "../../models/corrections/terms.js";
import { type ColumnName, hasValues, rowCount, type Series, type Warn } from "../../observations/table.js";
import { listSome, quote, TropofitError, usageError } from "../../support/errors.js";
import { suggestion } from "../../support/suggest.js";
import type { FitOptions } from "../options/fit.js";
import type { Loaded } from "../pipeline/select-rows.js";

/** Once the weather has had its say, cloud cover goes with the delay by about 0.35, and its own water vapour by 0.99. */
const MAX_PARTIAL_CORRELATION = 0.9;
const ROWS_SAMPLED = 20_000;
const LEAST_ROWS_OF_A_STATION = 20;
/** A station's level, background and humidity use up three rows, and a few more correlate by chance. */
const FITTED_AT_A_STATION = 3;
const LEAST_FREEDOM = 20;
const NAMES_SHOWN = 60;

/** What a fit or a coefficient file reads. */
export interface ModelsAndGroups {
  models: readonly Correction[];
  grouping: readonly Grouping[];
}

export function modelsAndGroupsOf(file: CoefficientFile): ModelsAndGroups {
  return { models: correctionsOf(file), grouping: file.grouping ?? [] };
}

export function ownColumnsOf(wanted: readonly ModelsAndGroups[]): OwnColumns {
  return {
    extras: extrasOf(wanted.flatMap(({ models }) => models)).map(nameOfExtra),
    labels: [...new Set(wanted.flatMap(({ grouping }) => labelColumnsOf(grouping)))],
  };
}

type GivenTerms = Pick<FitOptions, "terms" | "inherited">;

/** Fails where a term, as it was typed, could mean a factor of ours or a column that nothing else reads. */
export function refuseAmbiguousFactors({ columnNames, layouts }: Loaded, { terms = [], inherited }: GivenTerms): void {
  // An earlier file has settled what its terms mean.
  if (inherited?.keys.includes("terms")) return;
  const taken = layouts.flatMap(({ columns }) => columns.flatMap(({ name, field }) => (field ? name : [])));
  const left = columnNames.filter((name) => !taken.includes(name));
  for (const name of terms.flatMap((term) => term.split(":").map((factor) => factor.trim()))) {
    const spellings = spellingsOfFactor(name);
    if (spellings.length === 0 || !left.includes(name)) continue;
    const other = spellings.find((one) => !left.includes(one));
    const extra = `my_${name.replaceAll("-", "_")}`;
    throw usageError(
      `--terms: ${quote(name)} is both a built-in factor and a column of the input. Which is meant? ` +
        `For the factor, ${other ? `write ${other} in its place` : "rename the column"}. ` +
        `For the column, write ${extra} in its place and add --column ${extra}=${name}`,
    );
  }
}

/** Fails for a name that no input, weather file or list has. Normals stand in for extras, and are checked by themselves. */
export function requireOwnColumns(
  loaded: Loaded,
  { models, grouping, options = {} }: ModelsAndGroups & { options?: GivenTerms },
): void {
  const { table, stored, normals, columnNames } = loaded;
  refuseAmbiguousFactors(loaded, options);
  const refuse = (flag: string, name: string, words: readonly string[]): never => {
    const isEmpty = columnNames.includes(name);
    const cause = isEmpty
      ? "has no value at these stations and times"
      : `is no column of the input.${suggestion(name, [...columnNames, ...words])}`;
    const columns =
      columnNames.length > 0
        ? ` The columns are ${listSome(columnNames.map(quote), NAMES_SHOWN)}`
        : " The input has no named columns";
    const factors = words.length > 0 ? `, and the other factors ${words.join(", ")}` : "";
    throw new TropofitError(
      `${flag}: ${quote(name)} ${cause}${isEmpty ? "" : columns + factors}`,
      isEmpty ? "data" : "usage",
    );
  };
  for (const extra of normals.length > 0 && table.length === 0 ? [] : extrasOf(models)) {
    if (!table.some((series) => hasValues(series, extra))) refuse("--terms", nameOfExtra(extra), FACTOR_WORDS);
  }
  for (const name of labelColumnsOf(grouping)) {
    if (![...table, ...stored.all].some(({ labels }) => labels?.has(name))) refuse("--by", name, []);
  }
}

/** The grouping with the label of each fitted station, as its coefficient file keeps it. */
export function withLabels(grouping: readonly Grouping[], months: Months): Grouping[] {
  const stations = [...new Set(months.map(({ station }) => station))];
  return grouping.map((one) => {
    const labels = stations.flatMap(({ name, labels }) =>
      one.name && labels?.has(one.name) ? [[name, labels.get(one.name)]] : [],
    );
    return one.name ? { ...one, labels: Object.fromEntries(labels) } : one;
  });
}

export function warnOfExtrasLikeTheDelay(table: readonly Series[], models: readonly Correction[], warn: Warn): void {
  for (const extra of extrasOf(models)) {
    const correlation = partialCorrelation(table, extra);
    if (!(Math.abs(correlation) > MAX_PARTIAL_CORRELATION)) continue;
    warn(
      `The extra ${nameOfExtra(extra)} nearly is the reference delay: beyond the weather, the two correlate by ${correlation.toFixed(2)}. ` +
        "If it comes from the same source, as the delay's own water vapour does, no prediction will have it and its gain is not real.",
    );
  }
}

/** Of an extra with the delay, beyond each station's level and what its background and humidity explain. */
function partialCorrelation(table: readonly Series[], extra: Extra): number {
  const step = Math.ceil(rowCount(table) / ROWS_SAMPLED);
  const left = new TriangularFactor(2);
  let freedom = 0;
  for (const series of table.filter(({ timeMs }) => timeMs.length > FITTED_AT_A_STATION)) {
    const ownStep = Math.max(1, Math.min(step, Math.floor(series.timeMs.length / LEAST_ROWS_OF_A_STATION)));
    const sampleOf = (name: ColumnName): Float64Array =>
      Float64Array.from(
        { length: Math.ceil(series.timeMs.length / ownStep) },
        (_, i) => series.columns[name]?.[i * ownStep] || 0,
      );
    const explaining = (["backgroundZwdM", "vapourPressureHpa"] as const).map(sampleOf);
    const factor = TriangularFactor.ofColumns([
      explaining[0].map(() => 1),
      ...explaining,
      sampleOf(extra),
      sampleOf("zwdM"),
    ]);
    freedom += explaining[0].length - FITTED_AT_A_STATION;
    left.merge(new TriangularFactor(2, [factor.at(3, 3), factor.at(3, 4), 0, factor.at(4, 4)]));
  }
  return freedom < LEAST_FREEDOM ? Number.NaN : left.at(0, 1) / left.columnNorm(1);
}
