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

/** Gives the result its columns or returns the file, as the option asks. The first approach is the background. */
export async function deliverResiduals(
  option: string | boolean | undefined,
  result: WithResiduals & { provenance: { synthetic: boolean } },
  table: readonly Series[],
  file: CoefficientFile,
  [, ...approaches]: readonly Approach[],
  pause: () => Promise<void>,
): Promise<Output[]> {
  if (!option) return [];
  const extras: ExtraColumn[] = [
    { name: "group", labels: groupsOfRows(file) },
    ...approaches.map(({ name, residuals }) => ({
      name: `predicted_${name.replaceAll("-", "_")}_m`,
      unit: "m",
      numbers: (series: Series) => difference(column(series, "zwdM"), residuals(series)),
    })),
  ];
  const { synthetic } = result.provenance;
  if (option !== true) return [tableOutput(option, table, synthetic ? SYNTHETIC_NOTICE : undefined, extras)];
  const columns = Object.defineProperty({}, "synthetic", { value: synthetic });
  for (const [key, values] of columnEntries(table, extras)) {
    await pause();
    Object.assign(columns, { [key]: values });
  }
  Object.defineProperty(result, "residuals", { value: columns });
  return [];
}

export function residualsPath({ residuals }: { residuals?: string | boolean }): string | undefined {
  return typeof residuals === "string" ? residuals : undefined;
}
