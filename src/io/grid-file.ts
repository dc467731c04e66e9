import { within } from "../models/errors.js";
import { type Grid, parseGrid } from "../models/gpt-grid.js";
import { Source } from "./source.js";
import { decodeText } from "./text/encoding.js";

export function readGridFile(path: string): Promise<Grid> {
  return Source.use(path, async (source) => {
    const text = decodeText(await source.whole());
    return within(source.path, () => parseGrid(text));
  });
}
