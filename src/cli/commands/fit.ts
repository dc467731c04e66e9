import { runFit } from "../../jobs/fit.js";
import { formatJson } from "../../jobs/for-command.js";
import { FIT_OPTIONS } from "../../jobs/options/fit.js";
import { fitSummary } from "../../report/summaries/fit-summary.js";
import { type Command, jsonOption, withDashAsJson } from "../command.js";
import { conclude, observers, print } from "../terminal.js";

export const fit: Command = {
  name: "fit",
  positionals: "INPUT...",
  summary: "Fit coefficients with their covariance",
  options: {
    ...FIT_OPTIONS,
    json: { ...jsonOption("Print the coefficient file instead of the summary"), section: "Output" },
  },
  mainOptions: ["output", "report", "model", "by", "met", "stations", "grid"],
  examples: [
    ["fit vmf3:vlbi --from 2009 --to 2014 -o c.json", "Download six years and fit them"],
    ["fit delays.csv --model site -o site.json", "Calibrate one station"],
  ],
  async run(inputs, flags) {
    const { json, ...options } = withDashAsJson(flags);
    const { result, ...outcome } = await runFit({ ...options, inputs, ...observers });
    if (!(outcome.failure && flags.output === "-")) await print(json ? formatJson(result) : fitSummary(result));
    conclude(outcome);
  },
};
