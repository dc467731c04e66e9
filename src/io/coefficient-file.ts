import { checkCoefficients } from "../models/coefficients/check.js";
import type { CoefficientFile, ParsedFile } from "../models/coefficients/file.js";
import { usageError, within } from "../support/errors.js";
import { readJson } from "./files/json.js";
import { Source } from "./files/source.js";
import { packageFile } from "./package-files.js";

const PUBLISHED = "landskron2016";
export const PUBLISHED_WITH_SIGMA = "landskron2016-sigma";
const SHIPPED = [PUBLISHED, PUBLISHED_WITH_SIGMA, "airports-cloud"];

/** Takes a path, the name of a shipped set, or a file that is already parsed. */
export async function loadCoefficients(given: string | ParsedFile): Promise<CoefficientFile> {
  return (await loadWithHash(given)).file;
}

/** A file that is already parsed has no hash. */
export async function loadWithHash(
  given: string | ParsedFile,
): Promise<{ file: CoefficientFile; sha256: string | null }> {
  if (!given)
    throw usageError(
      `--coefficients is missing. Give a coefficient file, or for the published values ${PUBLISHED}-sigma or ${PUBLISHED}, which has no standard deviation`,
    );
  if (typeof given !== "string") return { file: within("coefficients", () => checkCoefficients(given)), sha256: null };
  return Source.use(SHIPPED.includes(given) ? packageFile(`datasets/${given}.json`) : given, async (source) => {
    const value = await readJson(source, "a coefficient file");
    return { file: within(source.path, () => checkCoefficients(value)), sha256: await source.sha256() };
  });
}
