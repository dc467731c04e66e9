// The types from which the build makes the JSON Schemas.
import type { FitResult } from "../src/fit/results.js";
import type { CoefficientFile, Coefficients, Estimate, ModelEntry } from "../src/models/coefficients/file.js";
import type { SiteFile } from "../src/models/site/site-file.js";

/** Published values have less than a fit's own. */
interface StoredEstimate extends Coefficients, Partial<Omit<Estimate, keyof Coefficients>> {}

/** A coefficient file of tropofit. docs/reference/file-formats.md defines each key. */
export interface StoredCoefficients
  extends Omit<CoefficientFile, "format" | "models">,
    Partial<Omit<FitResult, keyof CoefficientFile>> {
  format: "tropofit-coefficients";
  models: Record<string, ModelEntry<StoredEstimate>>;
}

/** A site file of tropofit. docs/reference/file-formats.md defines each key. */
export interface StoredSite extends SiteFile {
  format: "tropofit-site";
}
