// Installs and builds whatever is missing or stale, so that npm start and npm test work on a fresh clone.
import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: "inherit" });

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
}
const sources = ["scripts/build.mjs", ...readdirSync("src", { recursive: true }).map((name) => join("src", name))];
if (sources.some((path) => changedAt(path) > changedAt("dist/cli/main.js"))) run("npm run --silent build");
