#!/usr/bin/env node
import { toolVersion } from "../jobs/for-command.js";
import { messageOf, TropofitError, usageError } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { compare } from "./commands/compare.js";
import { convert } from "./commands/convert.js";
import { diff } from "./commands/diff.js";
import { download } from "./commands/download.js";
import { examples } from "./commands/examples.js";
import { exportSite } from "./commands/export.js";
import { fit } from "./commands/fit.js";
import { predict } from "./commands/predict.js";
import { simulate } from "./commands/simulate.js";
import { validate } from "./commands/validate.js";
import { verify } from "./commands/verify.js";
import { helpText } from "./help.js";
import { parseWords } from "./parse.js";
import { cleanUpOnSignals } from "./signals.js";
import { print, tell } from "./terminal.js";

const COMMANDS = [fit, compare, validate, predict, exportSite, convert, diff, verify, download, simulate, examples];

async function main(words: string[]): Promise<void> {
  const command = COMMANDS.find(({ name }) => name === words[0]);
  const { asks, positionals, options } = parseWords(command ? words.slice(1) : words, command);
  if (asks === "help") return print(await helpText(command, COMMANDS));
  if (asks === "version") return print(`${toolVersion()}\n`);
  if (command) return command.run(positionals, options);
  const names = COMMANDS.map(({ name }) => name);
  const cause = /^[^-]/.test(words[0] ?? "")
    ? `unknown command "${words[0]}".${suggestion(words[0], names)}`
    : "give a command first.";
  throw usageError(`${cause} The commands are ${names.join(", ")}; see tropofit --help`);
}

cleanUpOnSignals();
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as head has seen enough. The job goes on, since its files and its status are still wanted.
    if (error.code === "EPIPE") return;
    if (stream === process.stdout) {
      tell(`tropofit: cannot write the result: ${error.code === "ENOSPC" ? "the disk is full" : error.message}`);
    }
    process.exit(1);
  });
}

/** Node would go on to free all memory piece by piece, which is 2 % of a large fit's time. */
function exitOnceWritten(): void {
  process.stdout.write("", (failure) => process.stderr.write("", () => failure || process.exit()));
}

main(process.argv.slice(2)).then(exitOnceWritten, (error: unknown) => {
  const ours = error instanceof TropofitError;
  process.exitCode = ours && error.kind === "usage" ? 2 : 1;
  tell(`tropofit: ${ours ? "" : "unexpected failure: "}${messageOf(error)}`);
});
