import { shellWord } from "../../support/errors.js";
import type { Doubt } from "./doubt.js";

/** The flag that leaves out a doubt's rows, as a shell takes it. */
export function exclusionOf({ station, from, to }: Doubt, isWholeStation: boolean): string {
  return isWholeStation
    ? `--exclude ${shellWord(String(station))}`
    : `--exclude-period ${shellWord(`${station}:${from.slice(0, 10)}/${to.slice(0, 10)}`)}`;
}
