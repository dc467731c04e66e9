import { type Grid, gridIn } from "../models/atmosphere/gpt-grid.js";
import { within } from "../support/errors.js";
import { readPlainNumbers } from "./fast/plain-numbers.js";
import { Source } from "./files/source.js";

export function readGridFile(path: string): Promise<Grid> {
  return Source.use(path, async (source) => {
    const text = await source.text();
    return within(source.path, () => gridIn(text, readPlainNumbers));
  });
}
