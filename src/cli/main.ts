#!/usr/bin/env node
import yargs, { type Argv } from "yargs";
import { camelCased } from "../jobs/option-kinds.js";
import { messageOf, TropofitError, toolVersion, usageError } from "../jobs/printing.js";
import type { Command } from "./command.js";
import { convert } from "./convert.js";
import { diff } from "./diff.js";
import { download } from "./download.js";
import { fit } from "./fit.js";
import { predict } from "./predict.js";
import { simulate } from "./simulate.js";
import { suggestion } from "./suggest.js";
import { tell } from "./terminal.js";
import { validate } from "./validate.js";

const COMMANDS = [fit, validate, predict, convert, diff, download, simulate];

/** yargs takes "-10,35,30,70" and "-1e-3" for flags, so such a value is tied to the flag before it. */
function tieNegativeValues(words: readonly string[]): string[] {
  const tied: string[] = [];
  for (const word of words) {
    if (/^-[\d.]/.test(word) && /^--[\w-]+$/.test(tied.at(-1) ?? "")) tied.push(`${tied.pop()}=${word}`);
    else tied.push(word);
  }
  return tied;
}

function describe(parser: Argv, command: Command): Argv {
  parser
    .usage(`tropofit ${command.name} ${command.positionals} [options]\n\n${command.summary}`)
    .options(command.flags);
  const examples = command.examples.map(([example, meaning]) => `# ${meaning}\ntropofit ${example}`);
  return parser.epilogue(`Examples:\n${examples.join("\n")}`);
}

function describeAll(parser: Argv): Argv {
  parser.usage("tropofit COMMAND [options]\n\nFits site-augmented zenith wet delay coefficients to ray-traced delays.");
  for (const { name, summary } of COMMANDS) parser.command(name, summary);
  return parser.epilogue(
    `Example:\ntropofit ${fit.examples[0][0]}\n\ntropofit COMMAND --help shows a command's options.`,
  );
}

function optionsOf(command: Command, parsed: Record<string, unknown>): Record<string, unknown> {
  const names = Object.keys(command.flags);
  const given = Object.entries(parsed).filter(([name]) => name !== "_" && name !== "$0");
  for (const [name, value] of given) {
    if (names.includes(name)) continue;
    const hint = suggestion(name, names, value === false ? "--no-" : "--");
    throw usageError(
      `unknown option ${name.length > 1 ? "--" : "-"}${value === false ? "no-" : ""}${name}.${hint} See tropofit ${command.name} --help`,
    );
  }
  return camelCased(given);
}

async function main(words: string[]): Promise<void> {
  // The command is picked here because yargs lays out a subcommand's whole help on every run, which takes 35 ms.
  const command = COMMANDS.find(({ name }) => name === words[0]);
  const parser = yargs(tieNegativeValues(command ? words.slice(1) : words))
    .scriptName("tropofit")
    .locale("en")
    .parserConfiguration({
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-positional-numbers": false,
      "strip-aliased": true,
    })
    .version(toolVersion())
    .alias("help", "h")
    .wrap(Math.min(120, process.stdout.columns || 120))
    .exitProcess(false)
    .fail((message) => {
      throw usageError(message);
    });
  const parsed = await (command ? describe(parser, command) : describeAll(parser)).parseAsync();
  if (parsed.help || parsed.version || words[0] === "help") return;
  if (command) return command.run(parsed._.map(String), optionsOf(command, parsed));
  const names = COMMANDS.map(({ name }) => name);
  const cause = /^[^-]/.test(words[0] ?? "")
    ? `unknown command "${words[0]}".${suggestion(words[0], names)}`
    : "give a command first.";
  throw usageError(`${cause} The commands are ${names.join(", ")}; see tropofit --help`);
}

for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as head has seen enough.
    if (error.code === "EPIPE") process.exit(process.exitCode ?? 0);
    if (stream === process.stdout) {
      tell(`tropofit: cannot write the result: ${error.code === "ENOSPC" ? "the disk is full" : error.message}`);
    }
    process.exit(1);
  });
}

main(process.argv.slice(2)).catch((error: unknown) => {
  const ours = error instanceof TropofitError;
  process.exitCode = ours && error.kind === "usage" ? 2 : 1;
  tell(`tropofit: ${ours ? "" : "unexpected failure: "}${messageOf(error)}`);
});
