import { packageFile } from "../jobs/for-command.js";
import { COLUMNS, wrap } from "../report/tables/plain-text.js";
import { type Command, flagsOf } from "./command.js";

/** The help of one command, or of them all. */
export async function helpText(command: Command | undefined, all: readonly Command[]): Promise<string> {
  const { default: yargs } = await import("yargs");
  const page = yargs([])
    .scriptName("tropofit")
    .locale("en")
    // Declared without a type, which yargs would print behind each.
    .help(false)
    .version(false)
    .option("help", { alias: "h", describe: "Show this help" })
    .option("version", { describe: "Show the version" })
    .wrap(Math.min(COLUMNS, process.stdout.columns || COLUMNS));
  if (command) {
    page.usage(`tropofit ${command.name} ${command.positionals} [options]\n\n${command.summary}`);
    for (const [name, { help, alias, section }] of flagsOf(command)) {
      page.option(name, { describe: help, alias, group: section && `${section}:` });
    }
  } else {
    page.usage(
      "tropofit COMMAND [options]\n\nFits, tests and exports models of the zenith wet delay from a site's weather.",
    );
    for (const { name, summary } of all) page.command(name, summary);
  }
  const examples = (command?.examples ?? all[0].examples).map(
    ([words, meaning]) => `# ${meaning}\n${commandLines(words)}`,
  );
  const closing = command
    ? []
    : [
        `tropofit COMMAND --help shows a command's options. The manual is in\n${wrap(packageFile("docs"), COLUMNS).join("\n")}`,
      ];
  return `${[await page.getHelp(), `Examples:\n${examples.join("\n")}`, ...closing].join("\n\n")}\n`;
}

/** Broken before a flag, so that it can still be pasted into a shell. */
function commandLines(words: string): string {
  const lines = ["tropofit"];
  for (const part of words.split(/ (?=--?[a-z])/)) {
    if (lines[lines.length - 1].length + part.length + 3 > COLUMNS) lines.push("   ");
    lines[lines.length - 1] += ` ${part}`;
  }
  return lines.join(" \\\n");
}
