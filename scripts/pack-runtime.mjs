// npm run pack:runtime [-- FOLDER]: makes tropofit-runtime-VERSION.tgz from the built runtime, with no dependency.
import { execSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

const { version, license, engines } = JSON.parse(readFileSync("package.json", "utf8"));
const work = mkdtempSync(join(tmpdir(), "tropofit-runtime-"));

/** A module or its types, with all that it imports. */
function copyWithImports(path, ending, copied = new Set()) {
  if (copied.has(path)) return;
  copied.add(path);
  cpSync(path + ending, join(work, path + ending));
  for (const [, name] of readFileSync(path + ending, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)\.js"/g)) {
    copyWithImports(join(dirname(path), name), ending, copied);
  }
}

try {
  for (const ending of [".js", ".d.ts"]) copyWithImports(join("dist", "runtime"), ending);
  const shipped = readdirSync("datasets").filter((name) => /^[^.]+\.json$/.test(name));
  for (const path of ["LICENSE", ...shipped.map((name) => join("datasets", name))]) cpSync(path, join(work, path));
  const description =
    "Predicts the zenith wet delay from a site's own weather and a coefficient or site file of tropofit";
  const exports = {
    ".": { types: "./dist/runtime.d.ts", default: "./dist/runtime.js" },
    "./datasets/*": "./datasets/*",
    "./package.json": "./package.json",
  };
  const manifest = {
    name: "tropofit-runtime",
    version,
    description,
    license,
    type: "module",
    engines,
    sideEffects: false,
    exports,
  };
  writeFileSync(join(work, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  writeFileSync(
    join(work, "README.md"),
    `# tropofit-runtime\n\n${description}. It is the same code as \`tropofit/runtime\`, which tropofit's manual describes.\n`,
  );
  const name = execSync("npm pack --silent", { cwd: work, encoding: "utf8" }).trim();
  const target = resolve(process.argv[2] ?? ".", name);
  cpSync(join(work, name), target);
  console.log(target);
} finally {
  rmSync(work, { recursive: true });
}
