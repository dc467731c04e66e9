// Whether the options about the input did what they say.

import type { ReadContext } from "../../io/format.js";
import type { FileReading } from "../../io/read-file.js";
import { plainWord } from "../../io/table/columns/units.js";
import type { Warn } from "../../observations/table.js";
import { groupBy } from "../../support/collections.js";
import { listSome, quote, TropofitError, usageError } from "../../support/errors.js";
import type { InputOptions } from "../options/input.js";
import type { Run } from "../pipeline/run.js";

/** An option that nothing used would leave the user believing in an effect that it did not have. */
export function checkChoices(flag: string, columns: ReadContext["columns"], files: readonly FileReading[]): void {
  const unused = columns.find(
    ({ field, text }) => text !== "-" && !files.some((file) => file.chosenFields?.includes(field)),
  );
  if (unused) {
    const hint = files.find((file) => file.unmatchedFields?.includes(unused.field))?.hint ?? "";
    const isNumber = flag === "--column" && /^#\d/.test(unused.text);
    const counting = isNumber ? "Columns count from 1, and those of a --met file take --met-column. " : "";
    throw new TropofitError(
      `${flag} ${unused.field}=${unused.text} names no column or variable of any input. ${counting}${hint}`.trim(),
    );
  }
}

export function checkUse(
  options: InputOptions,
  files: readonly FileReading[],
  weather: readonly FileReading[],
  run: Run,
): void {
  for (const [flag, zone, readings] of [
    ["--timezone", options.timezone, files],
    ["--met-timezone", options.metTimezone, weather],
  ] as const) {
    if (zone === undefined || readings.some((reading) => reading.tookTimezone)) continue;
    run.remark("reading", `${flag} is not used: no table that it applies to leaves the zone of its times open.`);
  }
  if (options.metSource === "session" && !files.some(({ format }) => ["radiate", "trp", "normals"].includes(format))) {
    throw usageError("--met-source session needs a .radiate file among the inputs. To join other weather, use --met");
  }
  if (options.sampleGrid !== undefined && !files.some((file) => file.virtualSites)) {
    throw usageError("--sample-grid needs a gridded weather-model file among the inputs");
  }
}

/** A number takes whichever column stands there, in every file. */
export function warnOfUnlikeHeaders(
  flag: string,
  columns: ReadContext["columns"],
  files: readonly FileReading[],
  warn: Warn,
): void {
  for (const { field, text } of columns) {
    const number = Number(/^#(\d+)/.exec(text)?.[1]);
    const met = files.flatMap(({ name, account }) => {
      const column = account?.columns[number - 1];
      return column?.field === field && column.name !== `#${number}` ? [{ file: name, header: column.name }] : [];
    });
    const unlike = [...groupBy(met, ({ header }) => plainWord(header)).values()].map(
      ([{ file, header }]) => `${quote(header)} in ${file}`,
    );
    if (unlike.length < 2) continue;
    const meets = `${flag} ${field}=#${number} meets different headers: ${listSome(unlike, 4)}`;
    const headers = met.map(({ header }) => plainWord(header));
    const standsElsewhere = files.some(
      ({ account }) =>
        account?.columns[number - 1]?.field === field &&
        account.columns.some(
          ({ name }) =>
            headers.includes(plainWord(name)) && plainWord(name) !== plainWord(account.columns[number - 1].name),
        ),
    );
    if (standsElsewhere) throw usageError(`${meets}. Their order differs, so choose the column by its name`);
    warn(`${meets}. If their order differs, choose the column by its name.`);
  }
}
