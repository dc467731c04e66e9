import { Format, SingleBar } from "cli-progress";
import { COLUMNS, wrap } from "../report/tables/plain-text.js";
import { escapeControls } from "../report/tables/section.js";

const PROGRESS_DELAY_MS = 300;
const LABEL_WIDTH = 44;

/** It draws on a terminal, and never in a pipe. */
const bar = new SingleBar({
  barsize: 24,
  barCompleteChar: "#",
  clearOnComplete: true,
  // Otherwise the terminal's own wrapping is switched off, and stays so after Ctrl-C.
  linewrap: true,
  format: (options, { progress, value, total }, { label }: { label: string }) =>
    total > 0
      ? `${label} [${Format.BarFormat(progress, options)}] ${Math.round(100 * progress)} %`
      : `${label} ${(value / 1e6).toFixed(0)} MB`,
});
let firstProgressMs: number | undefined;

function keepLines(text: string): string {
  return text.split("\n").map(escapeControls).join("\n");
}

function hanging(line: string): string[] {
  if (wrap(line, COLUMNS).length === 1) return [line];
  const indent = " ".repeat(line.length - line.trimStart().length);
  return wrap(line.trimStart(), COLUMNS - indent.length - 2).map((part, i) => `${indent}${i > 0 ? "  " : ""}${part}`);
}

/** Results, to standard output. Waits for a slow reader, so that a long table does not pile up in memory, and ends with the reader. */
export async function print(content: string | Iterable<string>): Promise<void> {
  bar.stop();
  for (const piece of typeof content === "string" ? [content] : content) {
    const failure = await new Promise((resolve) =>
      process.stdout.write(process.stdout.isTTY ? keepLines(piece) : piece, resolve),
    );
    if (failure) return;
  }
}

/** Anything but results, to standard error. In a pipe a message stays one line, for the scripts that read it. */
export function tell(message: string): void {
  bar.stop();
  const lines = keepLines(message.trimEnd()).split("\n");
  const fitted = process.stderr.isTTY ? lines.flatMap(hanging) : lines;
  process.stderr.write(`${fitted.join("\n")}\n`);
}

/** The bar appears once a task proves long. */
function onProgress({ label, done, total }: { label: string; done: number; total: number }): void {
  firstProgressMs ??= performance.now();
  if (performance.now() < firstProgressMs + PROGRESS_DELAY_MS) return;
  const payload = { label: escapeControls(label).slice(0, LABEL_WIDTH) };
  if (!bar.isActive) bar.start(total, done, payload);
  bar.setTotal(total);
  bar.update(done, payload);
}

/** Ends a job that writes files. It may have failed and still have a result, which is then printed first. */
export function conclude({ written, failure }: { written: readonly string[]; failure?: Error }): void {
  for (const path of written) tell(`Wrote ${path}`);
  if (failure) throw failure;
}

export const observers = {
  onWarning: (message: string): void => tell(`warning: ${message}`),
  onNotice: tell,
  onProgress,
};
