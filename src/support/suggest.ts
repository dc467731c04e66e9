import { distance } from "fastest-levenshtein";

/** yargs suggests commands only, so one rule serves both commands and options here. */
export function suggestion(typed: string, known: readonly string[], prefix = ""): string {
  const gap = (name: string): number =>
    typed.length > 2 && name.startsWith(typed) ? 1 : distance(typed.slice(0, 40), name);
  const [nearest] = [...known].sort((a, b) => gap(a) - gap(b));
  return nearest && gap(nearest) <= Math.max(2, typed.length / 3) ? ` Did you mean ${prefix}${nearest}?` : "";
}
