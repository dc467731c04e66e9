// --accept: the user has looked into a doubt, and wants the job to go on.

import { DOUBT_KINDS, type Doubt } from "../../observations/doubts/doubt.js";
import { quote, usageError } from "../../support/errors.js";
import { namesMatch } from "../../support/station-index.js";
import * as kind from "./kinds.js";
import { type OptionSpec, sorted } from "./table.js";

/** A station's name may hold colons of its own. */
function partsOf(text: string): { name: string; station: string | undefined } {
  const [name, ...rest] = text.split(":");
  return { name, station: rest.length > 0 ? rest.join(":") : undefined };
}

const kindAndStation: kind.OptionKind = {
  check(value, flag) {
    const text = String(kind.text.check(value, flag));
    const { name, station } = partsOf(text);
    if (DOUBT_KINDS.includes(name) && station !== "") return text;
    throw usageError(
      `${flag} must be KIND or KIND:STATION, not ${quote(text)}. The kinds are ${DOUBT_KINDS.join(", ")}`,
    );
  },
};

export const ACCEPT: OptionSpec = {
  kind: kind.list(kindAndStation),
  record: sorted,
  help: "Go on in spite of a doubt, and keep its rows: KIND or KIND:STATION; may repeat",
};

export function isAccepted(doubt: Pick<Doubt, "kind" | "station">, accept: readonly string[] = []): boolean {
  return accept.map(partsOf).some(({ name, station }) => {
    if (name !== doubt.kind) return false;
    return station === undefined || (doubt.station !== null && namesMatch(station, doubt.station));
  });
}

export interface AcceptOptions {
  /** The doubts in spite of which the job goes on, each as KIND or KIND:STATION. */
  accept?: readonly string[];
}
