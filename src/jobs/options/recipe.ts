// A recipe holds a job's options as JSON.

import { dirname, isAbsolute, join } from "node:path";
import { readJson } from "../../io/files/json.js";
import { Source } from "../../io/files/source.js";
import { checkCoefficients } from "../../models/coefficients/check.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { usageError, within } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";
import { gridFor } from "../pipeline/run.js";
import { isPriorFile } from "./adjustment.js";
import { SET_UP_OPTIONS } from "./set-up.js";
import { anchored, camelCased, checkOptions, type OptionTable } from "./table.js";

/** The options, checked, with those of the recipe that they name beneath them. */
export async function withRecipe<T extends { config?: string; encoding?: string; inputs?: readonly unknown[] }>(
  given: T,
  table: OptionTable<T>,
  takesSetUp = false,
): Promise<T> {
  const own = checkOptions(given, table);
  if (own.inputs?.length === 0) delete own.inputs;
  const path = own.config;
  if (path === undefined) return own;
  return Source.use(
    path,
    async (source) => {
      const json = await readJson(source, "a recipe");
      return within(source.path, () => {
        if (isObject(json) && "format" in json)
          return { ...optionsOfRelease(checkCoefficients(json), own, table, takesSetUp), ...own };
        if (!isObject(json) || "config" in json || "inherited" in json) {
          throw usageError("a recipe is a JSON object of options, and names no other recipe");
        }
        const { description: _, ...keys } = json;
        const recipe = checkOptions(camelCased(Object.entries(keys)) as T, table);
        return { ...anchored(recipe, table, (name) => (isAbsolute(name) ? name : join(dirname(path), name))), ...own };
      });
    },
    { encoding: own.encoding },
  );
}

/** A release's period is its own, and the user judged its doubts on its own rows. */
const NOT_HANDED_ON = ["from", "to", "excludePeriod", "accept"];

/** Anyone may have written the file, so only options that a run records are taken, and none of those names a file to write. */
function optionsOfRelease<T extends object>(
  file: CoefficientFile,
  own: T,
  table: OptionTable<T>,
  takesSetUp: boolean,
): T {
  const recorded = file.provenance?.options && withoutPriorFiles(file.provenance.options);
  if (!recorded) throw usageError("these coefficients record no options, and so are no recipe");
  const isOverridden = (key: string): boolean =>
    key in own || (key === "chain" && Object.keys(SET_UP_OPTIONS).some((other) => other in own));
  const entries = Object.entries(recorded).filter(([key]) => {
    const isSetUp = key === "chain" || key in SET_UP_OPTIONS;
    const isTaken = Object.hasOwn(table, key) && table[key as keyof T].record !== false && (takesSetUp || !isSetUp);
    return isTaken && !NOT_HANDED_ON.includes(key) && !isOverridden(key);
  });
  const inherited = { keys: entries.map(([key]) => key), grouping: "by" in own ? [] : (file.grouping ?? []) };
  const grid = file.background.model === "table" ? undefined : gridFor(file.background);
  return checkOptions({ ...Object.fromEntries(entries), grid, inherited } as T, table);
}

/** A coefficient file that a release built on was one of its inputs. */
function withoutPriorFiles(options: Record<string, unknown>): Record<string, unknown> {
  const { prior, chain, ...others } = options;
  const stated = Array.isArray(prior) ? prior.filter((text) => !isPriorFile(String(text))) : [];
  return {
    ...others,
    ...(stated.length > 0 && { prior: stated }),
    ...(Array.isArray(chain) && { chain: chain.map((one) => (isObject(one) ? withoutPriorFiles(one) : one)) }),
  };
}
