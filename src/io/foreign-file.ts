// What to say of a file that no format knows.
import { quote } from "../support/errors.js";
import { ForeignFile } from "./files/file-errors.js";
import type { Source } from "./files/source.js";
import { WORKBOOK } from "./files/zip.js";
import type { Head, ReadOptions } from "./format.js";
import { FORMATS } from "./formats/index.js";
import { isDate } from "./table/bare-rows.js";
import { MOST_NAMES_SHOWN } from "./table/columns/check-units.js";
import { isNumeric } from "./table/header.js";
import { unknownLayout } from "./table/layout.js";
import { wayIn } from "./table/way-in.js";

/** How much of a file shows what it is. */
const START_BYTES = 512;
/** How many lines may stand above a known header. */
const TITLE_LINES = 40;
export const WEB_PAGE = /^\s*<(!doctype|html|\?xml|head|body|svg)/i;
const SOUNDING = "tropofit reads the same soundings from NOAA's IGRA 2: give the station's -data.txt file";

type Lookalike = readonly [RegExp, string];

/** These would pass for tables, by a line among their first. */
const NOT_READ: readonly Lookalike[] = [
  [
    /^\W*Data_types:\W*(VMF|V3GR|GRAD).*\blat\W+lon/i,
    "it is a gridded VMF file, which has no weather. Use the site-wise VMF1 or VMF3 files of the same server, as in vmf3:gnss:2021",
  ],
  [/^\W*PRES\W+HGHT\W+TEMP\W+DWPT/, `it is a sounding of the University of Wyoming. ${SOUNDING}`],
  [
    /^\W*time\W+longitude\W+latitude\W+pressure_hPa\W+geopotential height_m/,
    `it is a sounding of the University of Wyoming. ${SOUNDING}`,
  ],
];
/** What a file that is no table is likely to be, by its first bytes. */
const NO_TABLES: readonly Lookalike[] = [
  [/^\s*$/, "the file is empty"],
  [/^(PK[^ -~]|ÐÏ.à)/s, WORKBOOK],
  [
    /^(BZh|ý7zXZ|\(µ\/ý)/,
    "it is compressed with bzip2, xz or zstd. Unpack it first; gzip and compress are read as they are",
  ],
  [/^GRIB/, "it is a GRIB file. Order it as NetCDF, or convert it with grib_to_netcdf"],
  [/^BUFR/, "it is a BUFR file. Order the same observations as text or NetCDF"],
  [WEB_PAGE, "it is a web page, probably a server's error message. Fetch the file again"],
  [/"tropofit-coefficients"/, "it is a coefficient file. Give it with --coefficients"],
  [/^%\s+lat\s+lon\s+p:a0/, "it is a GPT grid. Give it with --grid"],
];
const NO_OBSERVATIONS: readonly Lookalike[] = [
  [
    /^%=SNX|LOCAL GEODETIC DATUM|^KEYWORDS:.*STATE|\+REFERENCE_FRAME|\b\w{4}_GPS +-?\d{4,7}\.\d/,
    "it is a list of station coordinates. Give it with --stations",
  ],
  [/RINEX VERSION/, "it is a RINEX file, but not a meteorological one"],
];
const STATION_LIST = /^\S+([ \t,;]+-?\d+\.?\d*){3,4}\s*\n|^\W*(station|site|name)\W+lat/i;

function looksLike({ bytes, lines }: Head, pattern: RegExp): boolean {
  const starts = [bytes.toString("latin1", 0, START_BYTES), `${lines.slice(0, 5).join("\n").slice(0, START_BYTES)}\n`];
  return starts.some((start) => pattern.test(start));
}

function notRead({ lines }: Head): string | undefined {
  const titles = lines.slice(0, TITLE_LINES).map((line) => line.slice(0, START_BYTES));
  return NOT_READ.find(([pattern]) => titles.some((line) => pattern.test(line)))?.[1];
}

/** Markup can hold enough dates and numbers too, as a report's own plots do. */
export function mimicsATable(head: Head): boolean {
  return looksLike(head, WEB_PAGE) || notRead(head) !== undefined;
}

/** What a file is, if it is known to be neither observations nor a station list. */
export function whatElse(head: Head): string | undefined {
  return notRead(head) ?? NO_TABLES.find(([pattern]) => looksLike(head, pattern))?.[1];
}

export function foreign(source: Source, head: Head, options: ReadOptions): ForeignFile {
  const refusal = (cause: string, line?: number): ForeignFile => new ForeignFile(source.error(cause, line).message);
  const known = whatElse(head) ?? NO_OBSERVATIONS.find(([pattern]) => looksLike(head, pattern))?.[1];
  if (known) return refusal(known);
  const layout = unknownLayout(head);
  const flags = layout && wayIn(layout, options);
  if (looksLike(head, STATION_LIST) && !layout?.firstRow.some(isDate)) {
    const mayBeRows = flags && isNumeric(layout.firstRow[0]);
    return refusal(
      `it looks like a station list. Give it with --stations${mayBeRows ? `, unless it holds readings.\n${flags}` : ""}`,
    );
  }
  if (!layout || !flags) {
    const labels = FORMATS.map(({ label }) => label).join("; ");
    return refusal(`the format is not recognised. tropofit reads ${labels}`, 1);
  }
  const names = layout.names.filter(Boolean).slice(0, MOST_NAMES_SHOWN).map(quote);
  const cause =
    names.length > 0
      ? `too few of this table's names are known. Its columns are ${names.join(", ")}`
      : "it has rows of numbers, but no header that names their columns";
  return refusal(`${cause}.\n${flags}`, layout.headerLine);
}
