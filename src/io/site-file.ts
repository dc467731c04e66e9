import type { CoefficientFile } from "../models/coefficients/file.js";
import { checkSiteFile, isSiteFile } from "../models/site/site-file.js";
import { within } from "../support/errors.js";
import { loadCoefficients } from "./coefficient-file.js";
import { readJson } from "./files/json.js";
import { statOf } from "./files/output.js";
import { Source } from "./files/source.js";

/** Like `loadCoefficients`, but it also takes a site file. */
export async function loadCoefficientsOrSite(given: string | CoefficientFile): Promise<CoefficientFile> {
  if (isSiteFile(given)) return within("coefficients", () => checkSiteFile(given));
  // Only a plain file can be read twice.
  if (typeof given !== "string" || !/\.json(\.gz)?$/i.test(given) || !statOf(given)?.isFile())
    return loadCoefficients(given);
  const value = await Source.use(given, (source) => readJson(source, "a coefficient file"));
  return isSiteFile(value) ? within(given, () => checkSiteFile(value)) : loadCoefficients(given);
}
