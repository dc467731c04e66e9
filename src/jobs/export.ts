import { basename, extname } from "node:path";
import { loadCoefficients } from "../io/coefficient-file.js";
import { formatJson } from "../io/files/json.js";
import { checkOutputs, withoutGz } from "../io/files/output.js";
import { toolVersion } from "../io/package-files.js";
import { BACKGROUND_CREDITS } from "../models/atmosphere/credits.js";
import { backgroundMismatch, type CoefficientFile } from "../models/coefficients/file.js";
import type { Place } from "../models/coefficients/grouping.js";
import { labelColumnsOf } from "../models/coefficients/grouping.js";
import { fittedStation } from "../models/coefficients/places.js";
import { describeRecordedDoubts } from "../models/coefficients/recorded-doubts.js";
import { Chain, FINER_GRID, UNPHYSICAL_BACKGROUND } from "../models/runtime/chain.js";
import { labelsIn } from "../models/runtime/known-site.js";
import { cutToSite } from "../models/site/cut-to-site.js";
import { doubtsOfSite } from "../models/site/doubts.js";
import { SiteChain } from "../models/site/site-chain.js";
import type { CheckedSiteFile } from "../models/site/site-file.js";
import { listSome, quote, TropofitError, usageError } from "../support/errors.js";
import type { ForceOption, OrImported } from "./options/input.js";
import { COEFFICIENTS, EXTRAS, FORCE, fileOption, OBSERVER_OPTIONS, type Observers } from "./options/input.js";
import * as kind from "./options/kinds.js";
import { POSITION_OPTIONS } from "./options/position.js";
import { checkOptions, flagOf, inSection, type OptionTable } from "./options/table.js";
import { Run } from "./pipeline/run.js";
import { type ExtraOptions, extrasFor } from "./series/extras.js";

export interface ExportOptions extends Observers, ExtraOptions, ForceOption {
  /** A coefficient file, parsed or by its path, or "landskron2016". */
  coefficients: string | CoefficientFile;
  /** Its ending picks the language: .h, .py, .m, .f90, or .json for a site file. */
  output: string;
  /** Degrees and ellipsoidal metres. By default, where the coefficient file has the station. */
  lat?: number;
  lon?: number;
  height?: number;
  /** Picks the group in a file fitted by station. */
  station?: string;
  /** This model alone, without fallbacks. By default, the best that each call's weather allows. */
  model?: string;
  /** The prefix of the functions in C and Fortran. Default "tropofit". */
  name?: string;
  /** A grid file, or the name of one in the cache. By default, the kind that the coefficients were fitted on. */
  grid?: string;
}

export interface ExportResult {
  /** What was written. */
  text: string;
  /** "C99", "Python", "MATLAB", "Fortran" or "JSON". */
  language: string;
  site: { latDeg: number; lonDeg: number; heightM: number; station: string | null };
  /** In the order in which they are tried. */
  models: string[];
  warnings: string[];
}

/** Fortran 90 allows 31 characters, of which "_sigma" takes six. C++ reserves names with two underscores in a row. */
const LONGEST_PREFIX = 25;
const prefix: kind.OptionKind = {
  check(value, flag) {
    const text = String(kind.text.check(value, flag));
    if (/^[a-z](_?[a-z\d])*$/i.test(text) && text.length <= LONGEST_PREFIX) return text;
    throw usageError(
      `${flag} must be up to ${LONGEST_PREFIX} letters and digits, starting with a letter, with single underscores ` +
        `between them, not ${quote(text)}`,
    );
  },
};

export const EXPORT_OPTIONS: OptionTable<ExportOptions> = {
  ...OBSERVER_OPTIONS,
  coefficients: COEFFICIENTS,
  output: { ...fileOption("The file to write: .h (C99), .py, .m, .f90, or .json for the runtime"), alias: "o" },
  force: FORCE,
  model: { kind: kind.text, help: "This model alone, or background (default: the best that the weather allows)" },
  name: { kind: prefix, help: "The prefix of the functions in C and Fortran (default tropofit)" },
  grid: fileOption("A grid file, or gpt2w-5, gpt2w-1, gpt3-5, gpt3-1 (default: downloads the kind that the fit had)"),
  ...inSection("The site", {
    ...POSITION_OPTIONS,
    station: { kind: kind.text, help: "Picks the group in a file fitted by station, and the position if it has that" },
    extra: { ...EXTRAS, help: "The site's label in a file grouped by a column, as in zone=coast" },
  }),
};

/**
 * Writes one site's model as source code or as a site file, which need neither a grid nor a coefficient file.
 *
 * @example
 * await exportSite({ coefficients: "c.json", lat: 49.1, lon: 12.9, height: 669, output: "wettzell.h" });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option or a missing position, and of kind "data" for a file
 * that cannot be read or written.
 */
export async function exportSite(given: OrImported<ExportOptions, "coefficients">): Promise<ExportResult> {
  const options = checkOptions(given as ExportOptions, EXPORT_OPTIONS);
  const { output } = options;
  if (output === undefined) throw usageError("--output is missing. Its ending picks the language, as in -o zwd.h");
  const coefficients = await loadCoefficients(options.coefficients);
  return Run.of(options, (run) => exportIn(run, options, coefficients, output), coefficients.background);
}

async function exportIn(
  run: Run,
  options: ExportOptions,
  coefficients: CoefficientFile,
  output: string,
): Promise<ExportResult> {
  const writer = await writerFor(output, options.name, run);
  checkOutputs([output], [typeof options.coefficients === "string" ? options.coefficients : undefined, options.grid]);
  if (options.model !== undefined) new Chain(coefficients).byName(options.model);
  const labels = labelsIn(extrasFor(coefficients, options), labelColumnsOf(coefficients.grouping));
  const unused = Object.keys(options.extra ?? {}).find((name) => !labels.has(name));
  if (unused) throw usageError(`--extra ${unused} is no label. The exported functions take it as an argument`);
  const place = { ...placeOf(options, coefficients), labels };

  if (coefficients.provenance?.synthetic) run.remark("synthetic", "These coefficients were fitted to SYNTHETIC data.");
  const grid = await run.grid();
  const mismatch = backgroundMismatch(coefficients.background, grid);
  if (mismatch) run.remark("grid", mismatch);
  const file = cutToSite(coefficients, grid, place, options.model);
  const models = new SiteChain(file).modelsInUse().map(({ correction }) => correction.name);
  if (models.length === 0)
    throw new TropofitError(`${UNPHYSICAL_BACKGROUND}. Export a model that reads it. ${FINER_GRID}`);
  for (const doubt of [...describeRecordedDoubts(file), ...doubtsOfSite(file)]) run.remark("prediction", doubt);

  const credits = [...new Set([...(file.provenance?.credits ?? []), BACKGROUND_CREDITS[grid.model]])];
  const provenance = {
    ...file.provenance,
    ...(run.hasSyntheticGrid && { synthetic: true }),
    credits,
    toolVersion: toolVersion(),
  };
  const text = writer.write({ ...file, warnings: run.warnings, provenance });
  await run.write([{ path: output, content: [text] }]);
  const { latDeg, lonDeg, heightM, station } = file.site;
  return {
    text,
    language: writer.language,
    site: { latDeg, lonDeg, heightM, station },
    models,
    warnings: run.warnings,
  };
}

interface Writer {
  language: string;
  write(file: CheckedSiteFile): string;
}

async function writerFor(output: string, name: string | undefined, run: Run): Promise<Writer> {
  const ending = extname(output).toLowerCase();
  if (/\.json$/i.test(withoutGz(output))) return { language: "JSON", write: formatJson };
  const { LANGUAGES } = await import("../report/code/languages.js");
  const language = LANGUAGES.find((one) => one.ending === ending);
  if (!language) {
    const endings = LANGUAGES.map((one) => `${one.ending} (${one.name})`).join(", ");
    throw usageError(`--output must end in ${endings} or .json (a site file), not ${quote(output)}`);
  }
  const names = { prefix: name ?? "tropofit", stem: basename(output, extname(output)) };
  const fault = language.faultOfStem?.(names.stem);
  if (fault) throw usageError(`${basename(output)}: ${fault}`);
  const caution = language.cautionOfStem?.(names.stem);
  if (caution) run.warnUnrecorded(`${basename(output)}: ${caution}.`);
  if (name !== undefined && !language.takesPrefix && name !== names.stem) {
    run.notify(`--name has no effect in ${language.name}, where the file's name serves in its place.`);
  }
  return { language: language.name, write: (file) => language.write(file, names) };
}

function placeOf(options: ExportOptions, file: CoefficientFile): Place {
  const { lat, lon, height, station } = options;
  if (lat !== undefined && lon !== undefined && height !== undefined) {
    return { latDeg: lat, lonDeg: lon, heightM: height, name: station };
  }
  // Half of a position must not be made whole from a station that may stand elsewhere.
  const mayLookUp = lat === undefined && lon === undefined;
  const fitted = mayLookUp ? fittedStation(file, station) : undefined;
  if (fitted) return { ...fitted, heightM: height ?? fitted.heightM };

  const missing = (["lat", "lon", "height"] as const).filter((key) => options[key] === undefined).map(flagOf);
  const known = Object.keys(file.stationSites ?? {});
  const cause = mayLookUp && station !== undefined ? `the coefficients hold no position of ${quote(station)}, so ` : "";
  const advice = mayLookUp && known.length > 0 ? `. Or give --station, one of ${listSome(known)}` : "";
  throw usageError(`${cause}the site needs ${missing.join(", ")}${advice}`);
}
