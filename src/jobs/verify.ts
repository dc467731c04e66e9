import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { loadCoefficients } from "../io/coefficient-file.js";
import { toolVersion } from "../io/package-files.js";
import { parseCollection } from "../io/remote/archive.js";
import type { CoefficientFile, InputRecord, ParsedFile } from "../models/coefficients/file.js";
import { identifyBackground } from "../models/coefficients/file.js";
import { DOUBT_KINDS } from "../observations/doubts/doubt.js";
import { listSome, quote, TropofitError, usageError } from "../support/errors.js";
import { type Difference, differencesOf } from "./checks/differences.js";
import { type InputFaults, inputFaults, matchInputs } from "./checks/recorded-inputs.js";
import { runFit } from "./fit.js";
import { coefficientsFor } from "./fitting/chain.js";
import { FIT_OPTIONS, type FitOptions, settleFitOptions } from "./options/fit.js";
import { INPUT_OPTIONS, OBSERVER_OPTIONS, type Observers } from "./options/input.js";
import * as kind from "./options/kinds.js";
import { checkOptions, type OptionTable } from "./options/table.js";
import { gridFor, Run } from "./pipeline/run.js";

/** What tells how a file came about, in words and names, and not what it holds. */
const NOT_COMPARED = ["id", "version", "provenance", "warnings", "notes", "readings"];
/** Another release may word and judge otherwise. These are what a prediction rests on. */
const COMPARED_ACROSS_RELEASES = ["background", "models", "grouping", "uncorrected", "training", "rows"];

/** Normals do not depend on the regions of the fit that saved them. */
const NO_REGIONS = { kind: "regions", regions: [] };

export interface VerifyOptions extends Observers {
  /** A coefficient file, parsed or by its path. */
  coefficients: string | ParsedFile;
  /** The files that it was made from, in any order, with weather and station lists. */
  inputs?: readonly string[];
  /** Needed only for a file from before release 0.4.0, which does not say which of its inputs were joined as weather. */
  met?: readonly string[];
  stations?: readonly string[];
  by?: readonly string[];
  /** By default the kind that the file was fitted on. */
  grid?: string;
}

export interface VerifyResult extends InputFaults {
  verified: boolean;
  /** Why not, in words. */
  failures: string[];
  differences: Difference[];
  /** The release that made the file, where it is another. */
  otherRelease: string | null;
}

type Refit = Awaited<ReturnType<typeof coefficientsFor>>;

const paths = kind.list(kind.path);
export const VERIFY_OPTIONS: OptionTable<VerifyOptions> = {
  ...OBSERVER_OPTIONS,
  coefficients: { kind: kind.anything },
  inputs: INPUT_OPTIONS.inputs,
  grid: {
    ...INPUT_OPTIONS.grid,
    section: undefined,
    help: "The grid that it was fitted on, if that is not in the cache",
  },
  met: { kind: paths, help: "Weather files; these and the next may also stand among the inputs" },
  stations: { kind: paths, help: "Station lists" },
  by: { kind: paths, help: "Regions; not needed, since the file holds them" },
};

/**
 * Tells whether a coefficient file came from some inputs, by fitting them again with its options. A failure is a result.
 *
 * @example
 * const { verified, failures } = await verify({ coefficients: "c.json", inputs: ["2013.csv", "2014.csv"] });
 *
 * @throws {TropofitError} For a file that records no inputs, an input that cannot be read, or a fit that fails.
 */
export async function verify(given: VerifyOptions): Promise<VerifyResult> {
  const options = checkOptions(given, VERIFY_OPTIONS);
  const file = await loadCoefficients(options.coefficients);
  const { inputs: records, toolVersion: release } = file.provenance ?? {};
  if (!records?.length)
    throw new TropofitError("the coefficients record no inputs, so there is nothing to verify them by");
  if (!options.inputs?.length)
    throw usageError(`verify needs the inputs after the file: ${listSome(records.map(({ name }) => name))}`);
  const otherRelease = release === toolVersion() ? null : String(release);
  const folder = mkdtempSync(join(tmpdir(), "tropofit-"));
  try {
    const { refit, ...faults } = await fitAgain(file, records, options, folder);
    const differences = refit ? differencesFrom(file, refit, otherRelease !== null) : [];
    const failures = [
      ...describeFaults(faults, records),
      ...(refit ? describeDifferences(differences, file, refit, otherRelease) : []),
    ];
    return { verified: failures.length === 0, failures, ...faults, differences, otherRelease };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Anyone may have written the file, so it can name no option that reads or writes another. */
function checkedOptions(options: Record<string, unknown> = {}): FitOptions {
  const foreign = Object.keys(options).find(
    (key) => !Object.hasOwn(FIT_OPTIONS, key) || FIT_OPTIONS[key as keyof FitOptions].record === false,
  );
  if (foreign)
    throw new TropofitError(`provenance.options holds ${quote(foreign)}, which no fit of this release records`);
  return options;
}

async function fitAgain(
  file: CoefficientFile,
  records: readonly InputRecord[],
  {
    coefficients,
    inputs = [],
    met = [],
    stations = [],
    by = [],
    grid,
    onWarning,
    onNotice,
    ...observers
  }: VerifyOptions,
  folder: string,
): Promise<InputFaults & { refit?: Refit }> {
  const recorded = checkedOptions(file.provenance?.options);
  // What another release has kept is kept again, whatever this one would doubt.
  const accept = file.provenance?.toolVersion === toolVersion() || file.rows?.dropped.doubted ? [] : DOUBT_KINDS;
  const collections = inputs.filter((name) => parseCollection(name));
  const local = [...inputs, ...met, ...stations].filter((name) => !collections.includes(name));
  const ignored = [
    coefficients,
    grid,
    ...by,
    ...[recorded, ...(recorded.chain ?? [])].map((one) => typeof one !== "string" && one.by),
  ]
    .flat()
    .flatMap((path) => (typeof path === "string" ? basename(path) : []));
  const { paths: found, changed, unrecorded } = await matchInputs(records, local, ignored);
  const givenAsMet = (await matchInputs(records, met, [])).paths;
  const roleOf = (record: InputRecord): string =>
    record.format === "stations" ? "stations" : givenAsMet.has(record) ? "met" : (record.role ?? "inputs");
  const fitOf = async (own: readonly InputRecord[], made: FitOptions, more: FitOptions): Promise<Refit> => {
    const pathsAs = (role: string): string[] =>
      own.flatMap((record) => (roleOf(record) === role && found.get(record)) || []);
    const options = {
      ...(accept.length > 0 && !more.saveNormals && { accept }),
      ...made,
      inherited: {
        keys: Object.keys(made),
        grouping: more.saveNormals ? [NO_REGIONS, NO_REGIONS] : (file.grouping ?? []),
        pathOfPrior: (name: string) =>
          own.flatMap((record) => (record.role === "prior" && record.name === name && found.get(record)) || [])[0],
      },
      ...observers,
      ...more,
      inputs: [...pathsAs("inputs"), ...(more.inputs ?? [])],
      met: pathsAs("met"),
      stations: pathsAs("stations"),
      grid: file.background.model === "table" ? undefined : (grid ?? gridFor(file.background)),
    };
    if (more.saveNormals) return (await runFit(options)).result;
    const settled = await settleFitOptions(options);
    return Run.of(settled, (run) => coefficientsFor(settled, run));
  };
  const tried = new Set<InputRecord>();
  /** Normals that were not given are made again from their inputs. Their hash then tells whether they are the same. */
  const completed = async (normals?: InputRecord): Promise<InputRecord[]> => {
    const own = records.filter(
      ({ sha256, through }) => normals?.madeFrom?.includes(sha256) ?? through === normals?.sha256,
    );
    for (const record of own.filter((one) => one.format === "normals" && !found.has(one) && !tried.has(one))) {
      tried.add(record);
      const sources = await completed(record);
      if (sources.length === 0 || !sources.every((source) => found.has(source))) continue;
      const saveNormals = join(mkdtempSync(join(folder, "normals-")), basename(record.name));
      await fitOf(sources, record.options ? checkedOptions(record.options) : recorded, { saveNormals });
      if ((await matchInputs([record], [saveNormals], [])).paths.has(record)) found.set(record, saveNormals);
    }
    return own;
  };
  const direct = await completed();
  // A file from before release 0.4.0 does not mark the inputs that came through normals. The fit brings those along.
  const mayComeAlong =
    collections.length > 0 ||
    direct.some((record) => record.format === "normals" && found.has(record) && !("rowsUsed" in record));
  const missing = direct
    .filter((record) => !found.has(record) && !changed.includes(record.name))
    .map(({ name }) => name);
  if (changed.length + unrecorded.length > 0 || (missing.length > 0 && !mayComeAlong))
    return { missing, changed, unrecorded };
  const refit = await fitOf(direct, recorded, {
    inputs: collections,
    onNotice: collections.length > 0 ? onNotice : undefined,
  });
  return { refit, ...inputFaults(records, refit.provenance.inputs) };
}

function differencesFrom(file: CoefficientFile, refit: Refit, isOtherRelease: boolean): Difference[] {
  const isCompared = (key: string): boolean =>
    isOtherRelease ? COMPARED_ACROSS_RELEASES.includes(key) : !NOT_COMPARED.includes(key);
  const [ours, theirs] = [file, refit].map((one) => {
    const { timeSpan, stationSpans, synthetic } = one.provenance ?? {};
    const kept = Object.fromEntries(Object.entries(one).filter(([key]) => isCompared(key)));
    return JSON.parse(JSON.stringify({ ...kept, provenance: { timeSpan, stationSpans, synthetic } }));
  });
  return differencesOf(ours, theirs, isOtherRelease).filter((one) => !(isOtherRelease && isRounding(one)));
}

/** Another release may keep fewer digits of a range, or of Student's t in an interval. */
function isRounding({ key, file, fit }: Difference): boolean {
  return (
    /^training\.ranges\.|\.(confidence95|halfWidths95)\./.test(key) && Math.abs(Number(file) / Number(fit) - 1) < 2e-3
  );
}

function describeFaults({ missing, changed, unrecorded }: InputFaults, records: readonly InputRecord[]): string[] {
  const lacksNormals = records.some(({ name, format }) => format === "normals" && missing.includes(name));
  const causes: [string[], string][] = [
    [missing, lacksNormals ? "missing, where normals may also be replaced by all their inputs" : "missing"],
    [changed, "changed since the fit"],
    [unrecorded, "not among the recorded inputs"],
  ];
  return causes.flatMap(([names, cause]) => (names.length > 0 ? `${cause}: ${listSome(names)}` : []));
}

function describeDifferences(
  differences: readonly Difference[],
  file: CoefficientFile,
  refit: Refit,
  otherRelease: string | null,
): string[] {
  if (differences.length === 0) return [];
  if (differences.some(({ key }) => key.startsWith("background."))) {
    return [
      `it was fitted on ${identifyBackground(file.background)}, and not on ${identifyBackground(refit.background)}. Give that grid with --grid`,
    ];
  }
  const all = differences.map(({ key, file, fit }) => `${key} is ${file}, but the fit gives ${fit}`);
  const cause = otherRelease
    ? `. The file is from release ${otherRelease}, so a result that was corrected since may be the cause; see the changelog`
    : "";
  return [`different: ${listSome(all, 3)}${cause}`];
}
