// Installs and builds whatever is missing or stale, so that npm start and npm test work on a fresh clone.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const json = (path) => (changedAt(path) ? JSON.parse(readFileSync(path, "utf8")) : {});
const run = (command) => execSync(command, { stdio: "inherit" });

const { packages } = json("package-lock.json");
const isInstalled = (name) =>
  json(`node_modules/${name}/package.json`).version === packages[`node_modules/${name}`].version;
if (!Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies }).every(isInstalled)) {
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
}
const sources = [
  "scripts/build.mjs",
  "scripts/schema-types.ts",
  ...readdirSync("src", { recursive: true }).map((name) => join("src", name)),
];
if (sources.some((path) => changedAt(path) > changedAt("dist/cli/main.js"))) run("npm run --silent build");
