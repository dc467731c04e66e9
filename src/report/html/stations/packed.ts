// Numbers as short text, at less than half the size of JSON. `unpack` also runs in the page.

/** Each value is a count of `unit` above `low`, in `digits` digits of base 64. The count 0 stands for NaN. */
export type Packed = [low: number, digits: number, text: string];

/** The characters from "?" to "~" need no escape in a script, but for the backslash. */
const ZERO = 63;

export function pack(values: readonly number[], unit: number): Packed {
  const counts = values.map((value) => Math.round(value / unit));
  const known = counts.filter(Number.isFinite);
  const low = known.reduce((a, b) => Math.min(a, b), known[0] ?? 0) - 1;
  const most = known.reduce((a, b) => Math.max(a, b - low), 1);
  const digits = Math.ceil(most.toString(2).length / 6);
  const textOf = (count: number): string => {
    let text = "";
    for (let rest = count; text.length < digits; rest = Math.floor(rest / 64))
      text = String.fromCharCode(ZERO + (rest % 64)) + text;
    return text;
  };
  return [low, digits, counts.map((count) => textOf(Number.isFinite(count) ? count - low : 0)).join("")];
}

export function unpack([low, digits, text]: Packed, unit: number): number[] {
  return Array.from({ length: text.length / digits }, (_, i) => {
    let count = 0;
    for (let at = i * digits; at < (i + 1) * digits; at++) count = 64 * count + text.charCodeAt(at) - "?".charCodeAt(0);
    return count === 0 ? Number.NaN : (low + count) * unit;
  });
}
