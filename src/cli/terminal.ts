import { COLUMNS, wrap } from "../report/text/layout.js";
import { escapeControls } from "../report/text/section.js";

const PROGRESS_DELAY_MS = 300;
const PROGRESS_INTERVAL_MS = 100;
const BAR_WIDTH = 24;

let nextDrawMs: number | undefined;
let barShown = false;

function clearBar(): void {
  if (barShown) process.stderr.write("\r\x1b[K");
  barShown = false;
}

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
  clearBar();
  for (const piece of typeof content === "string" ? [content] : content) {
    const failure = await new Promise((resolve) =>
      process.stdout.write(process.stdout.isTTY ? keepLines(piece) : piece, resolve),
    );
    if (failure) return;
  }
}

/** Anything but results, to standard error. In a pipe a message stays one line, for the scripts that read it. */
export function tell(message: string): void {
  clearBar();
  const lines = keepLines(message.trimEnd()).split("\n");
  const fitted = process.stderr.isTTY ? lines.flatMap(hanging) : lines;
  process.stderr.write(`${fitted.join("\n")}\n`);
}

/** A bar on a terminal once a task proves long, and never in a pipe. */
function onProgress({ label, done, total }: { label: string; done: number; total: number }): void {
  if (!process.stderr.isTTY) return;
  nextDrawMs ??= performance.now() + PROGRESS_DELAY_MS;
  if (performance.now() < nextDrawMs) return;
  nextDrawMs = performance.now() + PROGRESS_INTERVAL_MS;
  const share = total > 0 ? Math.min(1, done / total) : 0;
  const bar = `[${"#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-")}] ${Math.round(100 * share)} %`;
  process.stderr.write(
    `\r${escapeControls(label).slice(0, 44)} ${total > 0 ? bar : `${(done / 1e6).toFixed(0)} MB`}\x1b[K`,
  );
  barShown = true;
}

export const observers = {
  onWarning: (message: string): void => tell(`warning: ${message}`),
  onNotice: tell,
  onProgress,
};
