import * as job from "../../jobs/diff.js";
import { formatJson } from "../../jobs/for-command.js";
import { diffSummary } from "../../report/summaries/diff-summary.js";
import { TropofitError, usageError } from "../../support/errors.js";
import { type Command, jsonOption } from "../command.js";
import { print } from "../terminal.js";

export const diff: Command = {
  name: "diff",
  positionals: "OLD NEW",
  summary: "Show what changed between two coefficient files",
  options: { ...job.DIFF_OPTIONS, json: jsonOption("Print JSON") },
  mainOptions: ["failAboveMm"],
  examples: [["diff landskron2016 c.json --fail-above-mm 3", "Compare a fit with the published values"]],
  async run(files, { json, ...options }) {
    if (files.length !== 2) throw usageError("diff needs two coefficient files: OLD NEW");
    const result = await job.diff({ ...options, old: files[0], new: files[1] });
    await print(json ? formatJson(result) : diffSummary(result));
    if (result.exceeded) throw new TropofitError(result.failures.join("; "));
  },
};
