// The rows that a job used, with each model's prediction.

import { difference } from "../../fit/algebra/vectors.js";
import { type Approach, groupsOfRows } from "../../fit/evaluate/validation.js";
import type { Output } from "../../io/files/output.js";
import type { WithResiduals } from "../../io/memory/types.js";
import { type ExtraColumn, SYNTHETIC_NOTICE } from "../../io/table/write/csv.js";
import { columnEntries } from "../../io/table/write/in-memory.js";
import { tableOutput } from "../../io/table/write/table-file.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { column, type Series } from "../../observations/table.js";
import { rejectedOutput } from "./prepare.js";
import type { Loaded } from "./select-rows.js";

/** The files of the dropped and of the used rows. The first approach is the background. */
export async function rowOutputs(
  { rejected, residuals: option }: { rejected?: string; residuals?: string | boolean },
  result: WithResiduals,
  loaded: Loaded,
  file: CoefficientFile,
  [, ...approaches]: readonly Approach[],
  pause: () => Promise<void>,
): Promise<Output[]> {
  const { table, synthetic } = loaded;
  const outputs = rejectedOutput(rejected, loaded);
  if (!option) return outputs;
  const extras: ExtraColumn[] = [
    { name: "group", labels: groupsOfRows(file) },
    ...approaches.map(({ name, residuals }) => ({
      name: `predicted_${name.replaceAll("-", "_")}_m`,
      unit: "m",
      numbers: (series: Series) => difference(column(series, "zwdM"), residuals(series)),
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

export function residualsPath({ residuals }: { residuals?: string | boolean }): string | undefined {
  return typeof residuals === "string" ? residuals : undefined;
}
