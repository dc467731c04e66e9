import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { tryFile } from "../io/files/file-errors.js";
import { statOf, writeOutputs } from "../io/files/output.js";
import { packageFile } from "../io/package-files.js";
import { TropofitError } from "../support/errors.js";

/** Copies the synthetic files that the guides use into a folder, and returns their names. No file is replaced. */
export async function copyExamples(folder: string): Promise<string[]> {
  const own = readdirSync(packageFile("datasets/examples")).sort();
  const sources = [...own.map((name) => `examples/${name}`), "regions.geojson"];
  const files = sources.map((name) => ({
    path: join(folder, basename(name)),
    bytes: readFileSync(packageFile(`datasets/${name}`)),
  }));
  const other = files.find(
    ({ path, bytes }) => statOf(path) && !bytes.equals(tryFile("read", path, () => readFileSync(path))),
  );
  if (other) throw new TropofitError(`${other.path} exists and is not the example. Choose another folder`);
  tryFile("write", folder, () => mkdirSync(folder, { recursive: true }));
  await writeOutputs(
    files.map(({ path, bytes }) => ({ path, content: [bytes], isCopy: true })),
    true,
  );
  return sources.map((name) => basename(name));
}
