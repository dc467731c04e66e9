import { formatJson } from "../jobs/printing.js";
import * as job from "../jobs/validate.js";
import { validationSummary } from "../report/validation-summary.js";
import { COEFFICIENTS, type Command, INPUT_FLAGS, REVIEW_FLAGS, toggle, value, withDashAsJson } from "./command.js";
import { observers, print, tell } from "./terminal.js";

export const validate: Command = {
  name: "validate",
  positionals: "INPUT... --coefficients C",
  summary: "Measure how well coefficients predict reference delays",
  flags: {
    coefficients: COEFFICIENTS,
    model: value("Judge only this model; may repeat"),
    output: value("Write the result as JSON", { alias: "o" }),
    json: toggle("Print the result as JSON"),
    ...REVIEW_FLAGS,
    ...INPUT_FLAGS,
  },
  examples: [["validate tro/ --met met/ --coefficients landskron2016", "Test against GNSS delays and RINEX weather"]],
  async run(inputs, flags) {
    const { json, ...options } = withDashAsJson(flags);
    const result = await job.validate({
      ...options,
      coefficients: options.coefficients as string,
      inputs,
      ...observers,
    });
    await print(json ? formatJson(result) : validationSummary(result));
    for (const path of [options.rejected, options.output, options.report].filter(Boolean)) tell(`Wrote ${path}`);
  },
};
