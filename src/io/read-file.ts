import { LIMITS } from "../observations/limits.js";
import { groupBy } from "../support/collections.js";
import { listSome, TropofitError } from "../support/errors.js";
import { compareText } from "../support/station-name.js";
import { fileStem } from "./batch-builder.js";
import { PREDICTIONS_MARK } from "./delay-files/delay-file.js";
import { ForeignFile, NoRows, OtherQuantities } from "./files/file-errors.js";
import { type OnBytes, Source } from "./files/source.js";
import { eachMember, isZip } from "./files/zip.js";
import { foreign, mimicsATable } from "./foreign-file.js";
import { type Format, type Head, headOf, type ReadContext, type Reading, type ReadOptions } from "./format.js";
import { DWD_COMPANION } from "./formats/dwd-geography.js";
import { FORMATS } from "./formats/index.js";
import { HEAD_BYTES, LF } from "./text/encoding.js";
import { tooLong } from "./text/lines.js";

export interface NamedReading extends Reading {
  name: string;
}

export interface FileReading extends NamedReading {
  /** Undefined for a pipe, which cannot be read again. */
  path?: string | undefined;
  sha256: string;
}

/** The order in which files count, so that no result depends on the order in which they were named. */
export function compareReadings(a: FileReading, b: FileReading): number {
  return compareText(a.name, b.name) || compareText(a.sha256, b.sha256);
}

/** How many lines may call a file synthetic. */
const TITLE_LINES = 20;

/** Reads one file in whatever format its content shows. An archive gives a reading for each of its files. */
export function readFile(path: string, context: ReadContext, onBytes?: OnBytes): Promise<FileReading[]> {
  const read = async (source: Source): Promise<FileReading[]> => {
    const readings = isZip(source) ? await readArchive(source, context) : [await readSource(source, context)];
    const sha256 = readings[0].sha256 ?? (await source.sha256());
    return readings.map((reading) => ({ ...reading, name: source.name, sha256 }));
  };
  return Source.use(path, read, { onBytes, encoding: context.encoding, missing: context.missing });
}

async function readSource(source: Source, context: ReadContext): Promise<NamedReading> {
  const { format, head } = await recognise(source, context);
  return readAs(format, source, head, context);
}

interface SkippedMember {
  name: string;
  error: Error;
  isArchive: boolean;
}

function whySkipped({ error }: SkippedMember): string {
  return error instanceof NoRows ? `having ${error.having}` : "holding no observations";
}

async function readArchive(archive: Source, context: ReadContext): Promise<NamedReading[]> {
  const readings: NamedReading[] = [];
  const skipped: SkippedMember[] = [];
  const companions: Head[] = [];
  await eachMember(archive, async (member) => {
    try {
      const reading = await readSource(member, { ...context, companions });
      await member.readToEnd();
      readings.push({ ...reading, sha256: undefined });
    } catch (error) {
      // Damage shows at the end, in the checksum, and explains more than the error that it caused.
      if (error instanceof TropofitError) await member.readToEnd();
      if (!(error instanceof ForeignFile || error instanceof OtherQuantities)) throw error;
      skipped.push({ name: member.name, error, isArchive: isZip(member) });
      if (/^Metadaten_/i.test(member.name)) companions.push(headOf(member));
    }
  });
  const [first] = readings;
  if (!first) {
    const why = (skipped.find(({ error }) => error instanceof OtherQuantities) ?? skipped[0])?.error.message;
    throw new ForeignFile(why ?? archive.error("the archive holds no files").message);
  }
  const isService = readings.some(({ service }) => service);
  const unexpected = skipped.filter(({ name }) => !(isService && DWD_COMPANION.test(name)));
  for (const [why, members] of groupBy(unexpected, whySkipped)) {
    first.warnings?.push(`Passed over in ${archive.name} as ${why}: ${listSome(members.map(({ name }) => name))}.`);
  }
  if (unexpected.some(({ isArchive }) => isArchive)) {
    first.warnings?.push(`An archive within ${archive.name} is not opened. Unpack the outer one first.`);
  }
  const stations = readings.flatMap(({ service, batch }) => (service && batch?.stations) || []);
  if (stations.every(({ name }) => name === stations[0].name)) {
    for (const station of stations) station.aliases = [...(station.aliases ?? []), fileStem(archive.name)];
  }
  return readings;
}

/** Like `readFile`, for a thread. A format that it cannot read gives undefined. */
export function readStreamed(path: string, options: ReadOptions, onBytes: OnBytes): Promise<FileReading | undefined> {
  const read = async (source: Source): Promise<FileReading | undefined> => {
    if (isZip(source)) return undefined;
    const { format, head } = await recognise(source, options);
    if (!format.streams) return undefined;
    return { ...(await readAs(format, source, head, options)), sha256: await source.sha256() };
  };
  return Source.use(path, read, { onBytes, encoding: options.encoding, missing: options.missing });
}

async function recognise(source: Source, options: ReadOptions): Promise<{ format: Format; head: Head }> {
  const head = headOf(source);
  const format = mimicsATable(head) ? undefined : FORMATS.find((one) => one.recognises(head, options));
  if (format) return { format, head };
  await refuseEndlessLine(source, head);
  throw foreign(source, head, options);
}

async function readAs(format: Format, source: Source, head: Head, context: ReadContext): Promise<NamedReading> {
  const reading = await format.read(source, head, context);
  if (reading.batch?.timeMs.length === 0 && !reading.describesStations) throw new NoRows(source);
  const synthetic =
    reading.synthetic ?? head.lines.slice(0, TITLE_LINES).some((line) => /^"?[#%!*].*\bsynthetic\b/i.test(line));
  const warnings = [...source.warnings, ...(reading.warnings ?? [])];
  const holdsPredictions = reading.holdsPredictions ?? head.lines.slice(0, 3).some(marksPredictions);
  return { ...reading, warnings, synthetic, holdsPredictions, name: source.name };
}

/** The comment of a delay file or a converted table, or the header that `predict` gives a CSV file. */
function marksPredictions(line: string): boolean {
  return line.includes(PREDICTIONS_MARK) || /\bbackground_zwd_m\W+model\W+group\b/.test(line);
}

/** A text whose first line outlasts the head is measured against the limit, which says more than "not recognised". */
async function refuseEndlessLine(source: Source, { bytes, lines }: Head): Promise<void> {
  if (lines.length > 1 || bytes.length < HEAD_BYTES) return;
  let length = 0;
  for await (const chunk of source.chunks()) {
    if (chunk.includes(LF)) return;
    length += chunk.length;
    if (length > LIMITS.lineBytes) throw new ForeignFile(tooLong(source, 1).message);
  }
}
