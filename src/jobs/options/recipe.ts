// A recipe holds a job's options as JSON.

import { dirname, isAbsolute, join } from "node:path";
import { readJson } from "../../io/files/json.js";
import { Source } from "../../io/files/source.js";
import { usageError, within } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";
import { anchored, camelCased, checkOptions, type OptionTable } from "./table.js";

/** The options, checked, with those of the recipe that they name beneath them. */
export async function withRecipe<T extends { config?: string; inputs?: readonly unknown[] }>(
  given: T,
  table: OptionTable<T>,
): Promise<T> {
  const own = checkOptions(given, table);
  if (own.inputs?.length === 0) delete own.inputs;
  return own.config === undefined ? own : { ...(await readRecipe(own.config, table)), ...own };
}

function readRecipe<T extends object>(path: string, table: OptionTable<T>): Promise<T> {
  return Source.use(path, async (source) => {
    const json = await readJson(source, "a recipe");
    return within(source.path, () => {
      if (!isObject(json) || "config" in json) {
        throw usageError("a recipe is a JSON object of options, and names no other recipe");
      }
      const { description: _, ...keys } = json;
      const recipe = checkOptions(camelCased(Object.entries(keys)) as T, table);
      return anchored(recipe, table, (name) => (isAbsolute(name) ? name : join(dirname(path), name)));
    });
  });
}
