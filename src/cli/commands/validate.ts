import { formatJson } from "../../jobs/for-command.js";
import { VALIDATE_OPTIONS } from "../../jobs/options/validate.js";
import { runValidation } from "../../jobs/validate.js";
import { validationSummary } from "../../report/summaries/validation-summary.js";
import { type Command, jsonOption, withDashAsJson } from "../command.js";
import { conclude, observers, print } from "../terminal.js";

export const validate: Command = {
  name: "validate",
  positionals: "INPUT... --coefficients C",
  summary: "Measure how well coefficients predict reference delays",
  options: { ...VALIDATE_OPTIONS, json: jsonOption("Print the result as JSON") },
  mainOptions: ["coefficients", "report", "met", "stations", "grid"],
  examples: [["validate tro/ --met met/ --coefficients landskron2016", "Test against GNSS delays and RINEX weather"]],
  async run(inputs, flags) {
    const { json, ...options } = withDashAsJson(flags);
    const { result, ...outcome } = await runValidation({
      ...options,
      coefficients: options.coefficients as string | string[],
      inputs,
      ...observers,
    });
    await print(json ? formatJson(result) : validationSummary(result));
    conclude(outcome);
  },
};
