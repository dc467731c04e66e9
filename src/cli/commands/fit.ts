import { runFit } from "../../jobs/fit.js";
import { formatJson } from "../../jobs/for-command.js";
import { FIT_OPTIONS } from "../../jobs/options/fit.js";
import { fitSummary } from "../../report/text/fit-summary.js";
import { type Command, jsonOption, withDashAsJson } from "../command.js";
import { observers, print, tell } from "../terminal.js";

export const fit: Command = {
  name: "fit",
  positionals: "INPUT...",
  summary: "Fit coefficients with their covariance",
  options: {
    ...FIT_OPTIONS,
    json: { ...jsonOption("Print the coefficient file instead of the summary"), section: "Output" },
  },
  examples: [
    ["fit vmf3:vlbi --from 2009 --to 2014 -o c.json", "Download six years and fit them"],
    ["fit delays.csv --model site -o site.json", "Calibrate one station"],
  ],
  async run(inputs, flags) {
    const { json, ...options } = withDashAsJson(flags);
    const { result, written, failure } = await runFit({ ...options, inputs, ...observers });
    if (!(failure && flags.output === "-")) await print(json ? formatJson(result) : fitSummary(result));
    for (const path of written) tell(`Wrote ${path}`);
    if (failure) throw failure;
  },
};
