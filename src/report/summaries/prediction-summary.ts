import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { FLAG_MEANINGS } from "../../models/runtime/flags.js";
import type { Prediction } from "../../models/runtime/prediction.js";
import { renderSections } from "../tables/plain-text.js";
import { fixedColumn, textColumn } from "../tables/section.js";

export function predictionSummary(prediction: Prediction): string {
  const lines: [label: string, value: number | null | undefined, unit: string][] = [
    ["zenith wet delay", prediction.zwdM, "m"],
    ["its standard deviation", prediction.sigmaM, "m"],
    ["background wet delay", prediction.backgroundZwdM, "m"],
    ["zenith hydrostatic delay", prediction.zhdM, "m"],
    ["hydrostatic mapping factor", prediction.hydrostaticMapping, ""],
    ["wet mapping factor", prediction.wetMapping, ""],
    ["slant total delay", prediction.slantDelayM, "m"],
  ];
  const rows = lines.filter(([, value]) => typeof value === "number");
  return renderSections([
    {
      title: `Model ${prediction.model}${prediction.source === "published" ? ", with the published values" : ""}${prediction.group === GLOBAL ? "" : `, group ${prediction.group}`}`,
      columns: [textColumn("quantity"), fixedColumn("value", 4), textColumn("unit")],
      rows,
      notes: prediction.flags.map((flag) => `Flagged ${flag}: ${FLAG_MEANINGS[flag]}.`),
    },
  ]);
}
