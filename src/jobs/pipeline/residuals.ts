// The rows that a job used, with each model's prediction.

import { difference } from "../../fit/algebra/vectors.js";
import { stationMonthsOf } from "../../fit/blocks/station-months.js";
import { type Candidate, residualsInSeries } from "../../fit/verdict/candidate.js";
import { groupsOfMonths } from "../../fit/verdict/file-candidates.js";
import type { Output } from "../../io/files/output.js";
import type { WithResiduals } from "../../io/memory/types.js";
import { type ExtraColumn, SYNTHETIC_NOTICE } from "../../io/table/write/csv.js";
import { columnEntries } from "../../io/table/write/in-memory.js";
import { tableOutput } from "../../io/table/write/table-file.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { column, type Labels, type Series } from "../../observations/table.js";
import { rejectedOutput } from "./prepare.js";
import type { Loaded } from "./select-rows.js";

/** Returns a function that gives each row's group, or "global" where no model has coefficients for that. */
function groupsOfRows(file: CoefficientFile): (series: Series) => Labels {
  const groupOf = groupsOfMonths(file);
  const fitted = new Set(Object.values(file.models).flatMap(({ groups = {} }) => Object.keys(groups)));
  return (series) => {
    const texts: string[] = [];
    const indices = new Int32Array(series.timeMs.length);
    let row = 0;
    for (const month of stationMonthsOf([series], false)) {
      const group = groupOf(month);
      const text = group !== undefined && fitted.has(group) ? group : GLOBAL;
      if (!texts.includes(text)) texts.push(text);
      indices.fill(texts.indexOf(text), row, row + month.n);
      row += month.n;
    }
    return { texts, indices };
  };
}

/** The files of the dropped and of the used rows. The first candidate is the background. */
export async function rowOutputs(
  { rejected, residuals: option }: { rejected?: string; residuals?: string | boolean },
  result: WithResiduals,
  loaded: Loaded,
  file: CoefficientFile,
  [, ...candidates]: readonly Candidate[],
  pause: () => Promise<void>,
): Promise<Output[]> {
  const { table, synthetic } = loaded;
  const outputs = rejectedOutput(rejected, loaded);
  if (!option) return outputs;
  const extras: ExtraColumn[] = [
    { name: "group", labels: groupsOfRows(file) },
    ...candidates.map((candidate) => ({
      name: `predicted_${candidate.name.replaceAll("-", "_")}_m`,
      unit: "m",
      numbers: (series: Series) => difference(column(series, "zwdM"), residualsInSeries(candidate, series)),
    })),
  ];
  if (option !== true)
    return [...outputs, tableOutput(option, table, synthetic ? SYNTHETIC_NOTICE : undefined, extras)];
  const columns = Object.defineProperty({}, "synthetic", { value: synthetic });
  for (const [key, values] of columnEntries(table, extras)) {
    await pause();
    Object.assign(columns, { [key]: values });
  }
  Object.defineProperty(result, "residuals", { value: columns });
  return outputs;
}
