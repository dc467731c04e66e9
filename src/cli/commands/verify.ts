import { formatJson } from "../../jobs/for-command.js";
import * as job from "../../jobs/verify.js";
import { renderSections } from "../../report/tables/plain-text.js";
import { TropofitError, usageError } from "../../support/errors.js";
import { type Command, jsonOption } from "../command.js";
import { observers, print } from "../terminal.js";

export const verify: Command = {
  name: "verify",
  positionals: "FILE INPUT...",
  summary: "Check that a coefficient file came from its inputs",
  options: { ...job.VERIFY_OPTIONS, json: jsonOption("Print JSON") },
  mainOptions: ["met", "stations", "grid"],
  examples: [["verify c.json 2013.csv 2014.csv", "Fit the inputs again with the file's options, and compare"]],
  async run([coefficients, ...inputs], { json, ...options }) {
    if (coefficients === undefined) throw usageError("verify needs a coefficient file and its inputs: FILE INPUT...");
    const result = await job.verify({ ...options, coefficients, inputs, ...observers });
    const { verified, failures, otherRelease } = result;
    const title = `Verified: these are the recorded inputs, and a fit with the recorded options gives the file's ${
      otherRelease
        ? `coefficients and errors. It is from release ${otherRelease}, so its verdicts were not compared`
        : "numbers"
    }.`;
    if (json || verified) await print(json ? formatJson(result) : renderSections([{ title }]));
    if (!verified)
      throw new TropofitError(
        `${coefficients} is not verified:${failures.map((failure) => `\n  - ${failure}`).join("")}`,
      );
  },
};
