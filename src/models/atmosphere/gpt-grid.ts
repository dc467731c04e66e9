import { quote, TropofitError } from "../../support/errors.js";
import { plural } from "../../support/words.js";

/** A GPT2w or GPT3 grid, as `parseGrid` returns it. */
export interface Grid {
  readonly model: "gpt2w" | "gpt3";
  readonly resolutionDeg: number;
  /** A hash of the grid's numbers, equal for copies that differ only in white space. */
  readonly fingerprint: string;
  /** The file's numbers, line after line. */
  readonly values: Float64Array;
}

export const NUMBERS_PER_NODE = { gpt2w: 44, gpt3: 64 } as const;
const PLAIN_GPT2_NUMBERS = 34;
const RESOLUTION_BY_NODES = new Map([
  [2592, 5],
  [64800, 1],
]);

/**
 * Reads the text of one of TU Wien's grid files: GPT2w or GPT3, at 5° or 1°.
 *
 * @example
 * const grid = parseGrid(await (await fetch("gpt2_5w.grd")).text());
 *
 * @throws {TropofitError} With the line and the cause, if the text is no whole grid.
 */
export function parseGrid(text: string): Grid {
  if (typeof text !== "string") throw new TropofitError("parseGrid needs the grid file's text as a string", "usage");
  return gridIn(text);
}

/** `shortcut` may fill a line's row itself. The runtime does without one, to stay small. */
export function gridIn(text: string, shortcut?: (line: string, row: Float64Array) => boolean): Grid {
  const nodes = text
    .split(/\r\n?|\n/)
    .map((line, index) => ({ text: line.trim(), line: index + 1 }))
    .filter((node) => node.text !== "" && !/^[%#]/.test(node.text));
  if (nodes.length === 0) throw new TropofitError("the grid file is empty");

  const model = modelOf(nodes[0].text.split(/\s+/).length, nodes[0].line);
  const resolutionDeg = RESOLUTION_BY_NODES.get(nodes.length);
  if (resolutionDeg === undefined) {
    throw new TropofitError(
      `the grid ends at line ${nodes[nodes.length - 1].line} with ${plural(nodes.length, "node")}, but a 5° grid has 2,592 ` +
        "and a 1° grid 64,800. The file may be cut off: fetch it again",
    );
  }
  const width = NUMBERS_PER_NODE[model];
  const values = new Float64Array(nodes.length * width);
  nodes.forEach((node, index) => {
    const row = values.subarray(index * width, (index + 1) * width);
    if (!shortcut?.(node.text, row)) readNumbers(node.text, node.line, row);
    checkPlace(row, index, resolutionDeg, node.line);
  });
  return { model, resolutionDeg, fingerprint: fingerprintOf(values, width), values };
}

function modelOf(numbers: number, line: number): Grid["model"] {
  if (numbers === NUMBERS_PER_NODE.gpt2w) return "gpt2w";
  if (numbers === NUMBERS_PER_NODE.gpt3) return "gpt3";
  const cause =
    numbers === PLAIN_GPT2_NUMBERS
      ? "this is a plain GPT2 grid, which cannot give a wet delay"
      : `not a GPT2w or GPT3 grid, whose lines have 44 or 64 numbers; this one has ${plural(numbers, "field")}`;
  throw new TropofitError(`line ${line}: ${cause}. Use gpt2_5w.grd, gpt2_1w.grd, gpt3_5.grd or gpt3_1.grd`);
}

function readNumbers(text: string, line: number, row: Float64Array): void {
  const fields = text.split(/\s+/);
  if (fields.length !== row.length) {
    const found = plural(fields.length, "number");
    throw new TropofitError(`line ${line}: ${found} where the grid has ${row.length}; it is damaged`);
  }
  for (let i = 0; i < row.length; i++) {
    // Adding zero turns the files' -0.00 into 0, for the fingerprint's sake.
    row[i] = Number(fields[i]) + 0;
    if (!Number.isFinite(row[i])) throw new TropofitError(`line ${line}: ${quote(fields[i])} is not a number`);
  }
}

function checkPlace(row: Float64Array, index: number, resolutionDeg: number, line: number): void {
  const columns = 360 / resolutionDeg;
  const latDeg = 90 - (Math.floor(index / columns) + 0.5) * resolutionDeg;
  const lonDeg = ((index % columns) + 0.5) * resolutionDeg;
  if (row[0] !== latDeg || (row[1] + 360) % 360 !== lonDeg) {
    throw new TropofitError(
      `line ${line}: expected the node at ${latDeg}, ${lonDeg} but found ${row[0]}, ${row[1]}. Use the grid unsorted`,
    );
  }
}

/** Two 32-bit multiply-and-shift hashes. They tell grids apart; they are no defence against forgery. */
function fingerprintOf(values: Float64Array, width: number): string {
  const bits = new DataView(new ArrayBuffer(8));
  let a = 0x811c9dc5 | 0;
  let b = 0x1b873593;
  for (let i = 0; i < values.length; i++) {
    // Copies print longitudes differently, and a node's place follows from its line.
    if (i % width < 2) continue;
    bits.setFloat64(0, values[i]);
    a = Math.imul(a ^ bits.getInt32(0), 0x85ebca6b);
    b = Math.imul(b ^ bits.getInt32(4), 0xc2b2ae35);
    a = (a ^ (a >>> 15) ^ b) | 0;
    b = (b ^ (b >>> 13)) + a;
  }
  return [a, b].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}
