import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { checkCoefficients } from "../models/coefficients/check.js";
import { COEFFICIENT_FORMAT, type CoefficientFile, type ParsedFile } from "../models/coefficients/file.js";
import { TropofitError, usageError, within } from "../support/errors.js";
import { formatJson, readJson } from "./files/json.js";
import { statOf } from "./files/output.js";
import { Source } from "./files/source.js";
import { packageFile } from "./package-files.js";
import { decodeText } from "./text/encoding.js";

const GZIP_MARK = 0x1f;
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

function stampedFileAt(path: string): CoefficientFile | undefined {
  if (!statOf(path)?.isFile()) return undefined;
  try {
    const bytes = readFileSync(path);
    const file = JSON.parse(decodeText(bytes[0] === GZIP_MARK ? gunzipSync(bytes) : bytes)) as CoefficientFile;
    return file.format === COEFFICIENT_FORMAT && (file.id || file.version) ? file : undefined;
  } catch {
    // Whatever it is, it is no release.
    return undefined;
  }
}

/** Whether `path` already holds this release. Fails if it holds a different one. */
export function holdsSameRelease(path: string, file: CoefficientFile): boolean {
  const old = stampedFileAt(path);
  if (!old) return false;
  const timeless = (one: CoefficientFile): string =>
    formatJson({ ...one, provenance: { ...one.provenance, createdAt: "" } });
  if (timeless(old) === timeless(file)) return true;
  throw new TropofitError(
    `${path} is the release ${[old.id, old.version].filter(Boolean).join(" ")}, and this fit differs from it. ` +
      "Write to a new file, or replace it with --force",
  );
}
