import * as job from "../../jobs/convert.js";
import type { TableResult } from "../../jobs/for-command.js";
import { describeServices, rowsSection, weatherSections } from "../../report/summaries/accounts.js";
import { readingSections } from "../../report/summaries/readings.js";
import { renderSections } from "../../report/tables/plain-text.js";
import { usageError } from "../../support/errors.js";
import { count } from "../../support/words.js";
import type { Command } from "../command.js";
import { observers, print, tell } from "../terminal.js";

/** Runs a job that makes a table, and prints the table or says where it went. */
export async function deliverTable(
  output: unknown,
  run: (output: string | undefined) => Promise<TableResult>,
): Promise<void> {
  const result = await run(output === "-" ? undefined : (output as string));
  const { rows, stations, synthetic, met, services = [], readings = [] } = result;
  if (output === "-") await print(result.csv());
  const sections = [
    ...readingSections(readings),
    ...weatherSections(met, "the library's result, under met"),
    ...(rows.used < rows.read ? [rowsSection(rows)] : []),
  ];
  if (services.length > 0) tell(describeServices(services));
  if (sections.length > 0) tell(renderSections(sections));
  if (output !== "-") {
    tell(`Wrote ${output}: ${count(rows.used, synthetic ? "SYNTHETIC row" : "row")} at ${count(stations, "station")}`);
  }
}

export const convert: Command = {
  name: "convert",
  positionals: "INPUT... -o FILE",
  summary: "Write what the readers saw as the native table",
  options: job.CONVERT_OPTIONS,
  mainOptions: ["output", "met", "stations"],
  examples: [["convert y2013.vmf3_r --stations vlbi.ell -o y2013.nc", "Ray-traced delays as CF NetCDF"]],
  async run(inputs, { output, ...options }) {
    if (output === undefined) throw usageError("convert needs -o FILE.csv, -o FILE.nc, or -o - to print CSV");
    await deliverTable(output, (path) => job.convert({ ...options, inputs, output: path, ...observers }));
  },
};
