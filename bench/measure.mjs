import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const PYTHON = process.env.TROPOFIT_PYTHON ?? "/usr/bin/python3";

/** Runs a whole command, and gives its wall time, peak memory and output. */
export function measure(command, ...words) {
  const env = { ...process.env, TROPOFIT_OFFLINE: "1", PYTHONDONTWRITEBYTECODE: "1" };
  const start = performance.now();
  const run = spawnSync("/usr/bin/time", ["-f", "%M", command, ...words], {
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== 0) throw new Error(`${command} failed: ${run.error?.message ?? run.stderr}`);
  return { seconds, mib: Number(run.stderr.trim().split("\n").at(-1)) / 1024, output: run.stdout };
}

export const tropofit = (...words) => measure(process.execPath, here("../dist/cli/main.js"), ...words);

export function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs the commands in turns, so that a change in the machine's speed hits all alike. The first round is a warm-up. */
export function inTurns(rounds, ...commands) {
  const runs = Array.from({ length: rounds + 1 }, () => commands.map((command) => command())).slice(1);
  return {
    last: runs.at(-1),
    of: (i, key) => median(runs.map((round) => round[i][key])),
    ratio: (i, j, key) => median(runs.map((round) => round[i][key] / round[j][key])),
  };
}
