import * as job from "../../jobs/download.js";
import { formatJson } from "../../jobs/for-command.js";
import { inJson } from "../../report/summaries/accounts.js";
import { renderSections } from "../../report/tables/plain-text.js";
import { countColumn, textColumn } from "../../report/tables/section.js";
import { count } from "../../support/words.js";
import { type Command, jsonOption } from "../command.js";
import { observers, print } from "../terminal.js";

export const download: Command = {
  name: "download",
  positionals: "[vmf3:vlbi | gpt2w-5 | ...]",
  summary: "Fill the cache from the VMF Data Server, and list it",
  options: { ...job.DOWNLOAD_OPTIONS, json: jsonOption("Print the list as JSON") },
  mainOptions: ["from", "to"],
  examples: [
    ["download vmf3:vlbi --from 2009 --to 2014", "Delays, station list and grid"],
    ["download", "List the cache"],
  ],
  async run(inputs, { json, ...options }) {
    const result = await job.download({ ...options, inputs, ...observers });
    const rows = result.files.map(({ name, bytes, fetchedAt }) => [name, bytes, fetchedAt]);
    const columns = [textColumn("file"), countColumn("bytes"), textColumn("fetched")];
    const title = `The cache in ${result.folder} holds ${count(rows.length, "file")}`;
    await print(json ? formatJson(result) : renderSections([{ title, columns, rows, wholeIn: inJson("files") }]));
  },
};
