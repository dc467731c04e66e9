// The extras and labels that `--extra` gives for one place.

import type { CoefficientFile } from "../../models/coefficients/file.js";
import { quote, usageError } from "../../support/errors.js";
import { suggestion } from "../../support/suggest.js";
import { modelsAndGroupsOf, ownColumnsOf } from "../checks/own-columns.js";
import { numberOf } from "../options/kinds.js";

export type GivenExtras = Readonly<Record<string, number | string | null | undefined>>;

export interface ExtraOptions {
  /** The user's own columns by name: as `{ cloud: 0.8 }`, or as the flag's `["cloud=0.8"]`. */
  extra?: GivenExtras | readonly string[];
}

/** With the extras as numbers. A name that the file does not know is refused, since the result would ignore it. */
export function extrasFor(file: CoefficientFile, { extra = {} }: ExtraOptions): GivenExtras {
  const { extras, labels } = ownColumnsOf([modelsAndGroupsOf(file)]);
  const entries = Object.entries(extra).map(([name, value]) => {
    if (labels.includes(name) && !extras.includes(name)) return [name, value];
    if (extras.includes(name))
      return [name, typeof value === "string" && !Number.isNaN(numberOf(value)) ? numberOf(value) : value];
    const known = [...extras, ...labels];
    throw usageError(
      `--extra: the coefficients read no ${quote(name)}.${suggestion(name, known)} They read ${known.join(", ") || "no extra"}`,
    );
  });
  return Object.fromEntries(entries);
}
