// Compiles the library, bundles the command into one file, which shortens its start, and makes the JSON Schemas.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { createGenerator } from "ts-json-schema-generator";

// The bundle would import any other package at its start unless the source loads it with `await import()`.
const BUNDLED = [
  "yargs-parser",
  "ml-matrix",
  "netcdfjs",
  "env-paths",
  "string-width",
  "wrap-ansi",
  "cli-progress",
  "jstat",
  "fastest-levenshtein",
  "temporal-polyfill",
];
// Our own modules behind `await import()` stay out of the bundle, and load from the library.
const LAZY = ["../report/html/report.js", "../report/code/languages.js"];
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
rmSync("dist/cli", { recursive: true });
mkdirSync("dist/cli");
const { metafile } = await build({
  // Both must lie two folders below the package's root, as io/package-files.ts does, and side by side.
  entryPoints: { main: "src/cli/main.ts", "read-worker": "src/io/threads/read-worker.ts" },
  outdir: "dist/cli",
  bundle: true,
  external: [...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)), ...LAZY],
  platform: "node",
  // Node starts CommonJS sooner: an import of a built-in module loads all that the module could ever need.
  format: "cjs",
  define: { "import.meta.url": "__url" },
  banner: { js: '"use strict";const __url = require("node:url").pathToFileURL(__filename).href;' },
  target: "node20",
  // Its sources, unlike its entry point, let the unused parts be dropped.
  alias: { "ml-matrix": "./node_modules/ml-matrix/src/index.js" },
  minify: true,
  metafile: true,
  logLevel: "warning",
});
writeFileSync("dist/cli/package.json", '{ "type": "commonjs" }\n');

const folders = new Set(Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []));
const notices = [...folders].sort().map((folder) => {
  const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `== ${folder.split("/").at(-1)}\n\n${readFileSync(`${folder}/${licence}`, "utf8")}`;
});
writeFileSync("dist/cli/BUNDLED-LICENSES.txt", notices.join("\n"));

const schemas = createGenerator({
  path: "scripts/schema-types.ts",
  topRef: false,
  additionalProperties: true,
  skipTypeCheck: true,
});
mkdirSync("schema", { recursive: true });
for (const [name, type] of Object.entries({ coefficients: "StoredCoefficients", site: "StoredSite" })) {
  writeFileSync(`schema/${name}.schema.json`, `${JSON.stringify(schemas.createSchema(type), null, 2)}\n`);
}
