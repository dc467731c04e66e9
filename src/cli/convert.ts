import * as job from "../jobs/convert.js";
import { usageError } from "../jobs/printing.js";
import { rowsSection, weatherSections } from "../report/accounts.js";
import { count, renderSections } from "../report/section.js";
import { type Command, INPUT_FLAGS, value } from "./command.js";
import { observers, print, tell } from "./terminal.js";

export const TABLE_OUTPUT = value("The file to write (.csv or .nc); - prints CSV", { alias: "o" });

/** Runs a job that makes a table, and prints the table or says where it went. */
export async function deliverTable(
  output: unknown,
  run: (output: string | undefined) => Promise<job.TableResult>,
): Promise<void> {
  const result = await run(output === "-" ? undefined : (output as string));
  const { rows, stations, synthetic, met } = result;
  if (output === "-") await print(result.csv());
  const sections = [...weatherSections(met), ...(rows.used < rows.read ? [rowsSection(rows)] : [])];
  if (sections.length > 0) tell(renderSections(sections));
  if (output !== "-") {
    tell(`Wrote ${output}: ${count(rows.used, synthetic ? "SYNTHETIC row" : "row")} at ${count(stations, "station")}`);
  }
}

export const convert: Command = {
  name: "convert",
  positionals: "INPUT... -o FILE",
  summary: "Write what the readers saw as the native table",
  flags: { output: TABLE_OUTPUT, ...INPUT_FLAGS },
  examples: [["convert y2013.vmf3_r --stations vlbi.ell -o y2013.nc", "Ray-traced delays as CF NetCDF"]],
  async run(inputs, { output, ...options }) {
    if (output === undefined) throw usageError("convert needs -o FILE.csv, -o FILE.nc, or -o - to print CSV");
    await deliverTable(output, (path) => job.convert({ ...options, inputs, output: path, ...observers }));
  },
};
