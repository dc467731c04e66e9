import { type Grid, gridIn } from "../models/atmosphere/gpt-grid.js";
import { within } from "../support/errors.js";
import { readPlainNumbers } from "./fast/plain-numbers.js";
import { Source } from "./files/source.js";
import { decodeText } from "./text/encoding.js";

export function readGridFile(path: string): Promise<Grid> {
  return Source.use(path, async (source) => {
    const text = decodeText(await source.whole());
    return within(source.path, () => gridIn(text, readPlainNumbers));
  });
}
