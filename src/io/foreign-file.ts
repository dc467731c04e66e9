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
export const WEB_PAGE = /^\s*<(!doctype|html|\?xml|head|body|svg)/i;

/** What a foreign file is likely to be, by its first bytes. */
const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [/^\s*$/, "the file is empty"],
  [/^(PK..|ÐÏ.à)/s, WORKBOOK],
  [
    /^(BZh|ý7zXZ|\(µ\/ý)/,
    "it is compressed with bzip2, xz or zstd. Unpack it first; gzip and compress are read as they are",
  ],
  [/^GRIB/, "it is a GRIB file. Order it as NetCDF, or convert it with grib_to_netcdf"],
  [WEB_PAGE, "it is a web page, probably a server's error message. Fetch the file again"],
  [/"tropofit-coefficients"/, "it is a coefficient file. Give it with --coefficients"],
  [/^%\s+lat\s+lon\s+p:a0/, "it is a GPT grid. Give it with --grid"],
  [/^%=SNX|LOCAL GEODETIC DATUM/, "it is a list of station coordinates. Give it with --stations"],
  [/RINEX VERSION/, "it is a RINEX file, but not a meteorological one"],
];
const STATION_LIST = /^\S+([ \t,;]+-?\d+\.?\d*){3,4}\s*\n|^\W*(station|site|name)\W+lat/i;

export function foreign(source: Source, head: Head, options: ReadOptions): ForeignFile {
  const refusal = (cause: string, line?: number): ForeignFile => new ForeignFile(source.error(cause, line).message);
  const starts = [
    head.bytes.toString("latin1", 0, START_BYTES),
    `${head.lines.slice(0, 5).join("\n").slice(0, START_BYTES)}\n`,
  ];
  const looksLike = (pattern: RegExp): boolean => starts.some((start) => pattern.test(start));
  const known = LOOKALIKES.find(([pattern]) => looksLike(pattern));
  if (known) return refusal(known[1]);
  const layout = unknownLayout(head);
  const flags = layout && wayIn(layout, options);
  if (looksLike(STATION_LIST) && !layout?.firstRow.some(isDate)) {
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
